interface ModelProvider<Api = string> {
  /** What the privacy notice calls it. */
  vendor: string;
  /** The file in libs/models/providers that speaks its API. */
  api: Api;
  baseUrl: string;
  /** Used when this is the first provider with a key, and no model is named. */
  defaultModel: string;
  /** Names that can only be its models, and so may be written without `provider/`. */
  ownModels: RegExp;
  /** Whether a temperature and a top_p may be sent. */
  takesSampling: boolean;
  /**
   * An example address, for a provider whose base URL may name any compatible server. Such a server may need no
   * key, serve any vendor's models, and cut a long prompt silently.
   */
  compatibleServer?: string;
}

const TABLE = {
  anthropic: {
    vendor: "Anthropic",
    api: "anthropic",
    baseUrl: "https://api.anthropic.com",
    defaultModel: "claude-haiku-5-5",
    ownModels: /^claude-/,
    takesSampling: false,
  },
  openai: {
    vendor: "OpenAI",
    api: "openai",
    baseUrl: "https://api.openai.com/v1",
    defaultModel: "gpt-6-luna",
    ownModels: /^(gpt-\d|o\d)/,
    takesSampling: true,
    compatibleServer: "http://localhost:11434/v1",
  },
} as const satisfies Record<string, ModelProvider>;

export type ProviderName = keyof typeof TABLE;

/** A row's name gives its models' prefix (`name/ID`) and its variables (`NAME_API_KEY`, `NAME_BASE_URL`). */
export const PROVIDERS: Record<ProviderName, ModelProvider<(typeof TABLE)[ProviderName]["api"]>> = TABLE;
export const PROVIDER_NAMES = Object.keys(TABLE) as ProviderName[];

const prefixOf = (provider: ProviderName) => provider.toUpperCase() as Uppercase<ProviderName>;
export const keyVariable = (provider: ProviderName) => `${prefixOf(provider)}_API_KEY` as const;
export const urlVariable = (provider: ProviderName) => `${prefixOf(provider)}_BASE_URL` as const;

/** What the names of guildbrief's environment variables begin with. */
export const VARIABLE_PREFIXES = ["GUILDBRIEF", "DISCORD", "GITHUB", ...PROVIDER_NAMES.map(prefixOf)];

/** How a model is written, for help and error messages. */
export const MODEL_FORMS = PROVIDER_NAMES.map((provider) => `${provider}/ID`);

/** The provider that an id such as `openai/gpt-6-luna` begins with. */
export const providerOf = (id: string) => PROVIDER_NAMES.find((provider) => id.startsWith(`${provider}/`));
