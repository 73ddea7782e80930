import { Failure } from "../../base/failure.ts";
import { closest } from "../../base/text/index.ts";
import { SETTING_KEYS } from "./settings.ts";

const SECRET_OR_ADDRESS = /(?:key|token|secret|password|url|host|endpoint|proxy|base)$/i;

/** Says why `key` is no setting. It never shows the value, which may be a secret in the wrong place. */
export function unknownKey(key: string): Failure {
  if (SECRET_OR_ADDRESS.test(key)) {
    return new Failure({
      kind: "input",
      code: "SECRET_IN_CONFIG",
      message: `"${key}" is not a setting: secrets, and the addresses they go to, come only from the environment.`,
      suggestion: "Set a variable such as OPENAI_API_KEY or OPENAI_BASE_URL instead.",
      details: { key },
    });
  }
  const meant = closest(key, SETTING_KEYS);
  return new Failure({
    kind: "input",
    code: "UNKNOWN_SETTING",
    message: `"${key}" is not a setting.`,
    suggestion: meant ? `Did you mean "${meant}"?` : 'See "guildbrief config list".',
    details: { key },
  });
}
