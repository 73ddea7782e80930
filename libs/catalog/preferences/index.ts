export { changeSetting, settingKey } from "./change.ts";
export { loadPreferences, type Preferences, type Surroundings } from "./load.ts";
export { type Places, type PromptLayer, promptLayers } from "./places.ts";
export {
  configSchema,
  MERGE_STRATEGIES,
  type MergeStrategy,
  numberBetween,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
  type SettingValues,
  type ValueType,
} from "./settings.ts";
export { parseTyped } from "./typed.ts";
