// Runs the real bot, with its embedded Postgres, against stand-ins for Discord and GitHub on this machine.
import { messageOf } from "../../libs/base/failure.ts";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { hostDashboard } from "./dashboard.ts";
import { playQuestions, playSummary } from "./members.ts";
import { offerModel } from "./offer.ts";
import { playPrompts } from "./prompts.ts";
import { narrate } from "./screen.ts";
import { setStage } from "./stage.ts";

async function play(cleanup: Cleanup): Promise<void> {
  const model = await offerModel();
  narrate(
    `Starting the bot and its database… ${model ? "Only the model's calls leave" : "Nothing leaves"} this machine.`,
  );
  const stage = await setStage(cleanup, model);
  await playSummary(stage);
  await playQuestions(stage);
  await playPrompts(stage, model !== undefined);
  if (!model) {
    narrate(
      "No model was used, so every summary here quotes the chat and follows no prompt. To see one that does, " +
        "set ANTHROPIC_API_KEY or OPENAI_API_KEY, and the demo will offer to use it.",
    );
  }
  narrate("To see the admins' dashboard: npm run demo -- --dashboard");
  narrate("To run it on your own server: npm start");
}

const cleanup = new Cleanup();
let closing: Promise<void> | undefined;
const close = () => (closing ??= cleanup.run());
for (const signal of ["SIGINT", "SIGTERM"])
  process.on(signal, () => void close().finally(() => process.exit(130)));

try {
  narrate("This is a demo. The bot is real; Discord and GitHub are local stand-ins.");
  await (process.argv.includes("--dashboard") ? hostDashboard(cleanup) : play(cleanup));
} catch (error) {
  console.error(`The demo failed. ${messageOf(error)}`);
  process.exitCode = 1;
} finally {
  await close();
}
