import type { Standing } from "../guilds/standing.ts";
import type { Choice } from "../serving/choice.ts";
import { type Card, card } from "./card.ts";
import { describeHealth } from "./trouble.ts";

export function notice(standing: Standing, choice: Choice): Card {
  const title = standing.trouble
    ? "Your prompt repository needs attention"
    : "Your prompt repository has moved";
  return card("warning", title, [
    ...describeHealth(standing, choice),
    "",
    `-# About server ${standing.guildId}. One notice a day at most; \`/prompt config notify enabled:False\` turns them off.`,
  ]);
}
