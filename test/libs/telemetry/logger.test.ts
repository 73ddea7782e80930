import { expect, test } from "vitest";
import { createLogger } from "../../../libs/telemetry/index.ts";

test("no secret or request body reaches the log, wherever it hides", () => {
  let output = "";
  const destination = { write: (line: string) => (output += line) };
  const log = createLogger({
    level: "info",
    destination,
    secrets: ["the-bot-token\n", 'a "quoted" one', undefined],
  });
  const cause = new Error("PATCH /api/v10/webhooks/123/aW50ZXJhY3Rpb24/messages/@original failed");
  const err = Object.assign(new Error("Bot the-bot-token", { cause }), {
    status: 500,
    requestBody: "chat text",
  });

  log.error(
    { err, nested: { token: "github_pat_11AB_cd", password: 'a "quoted" one' } },
    "postgres://bot:hunter2@db/x and /tar?token=AB12",
  );

  expect(output).not.toMatch(/the-bot-token|quoted|aW50ZXJhY3Rpb24|chat text|11AB|hunter2|AB12/);
  expect(JSON.parse(output)).toMatchObject({
    msg: "postgres://bot:[hidden]@db/x and /tar?token=[hidden]",
    err: {
      status: 500,
      cause: { message: "PATCH /api/v10/webhooks/123/[hidden]/messages/@original failed" },
    },
  });
});
