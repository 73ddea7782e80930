const KB = 1024;

/** What a stranger's repository may cost a shared worker. Sizes are in bytes. */
export const LIMITS = {
  promptFiles: 2_000,
  totalSize: 10 * KB * KB,
  promptSize: 50 * KB,
  lineLength: 10_000,
  /** Keys, values, marks and gaps in front matter or a YAML prompt: room for over a hundred includes. */
  promptYamlTokens: 1_000,
  /** For the whole repository, divided evenly among its prompts: YAML is by far the slowest thing to read. */
  totalYamlTokens: 400_000,
  sizeWithIncludes: 200 * KB,
  includeDepth: 8,
  /** PATH, and the other files at the root that aren't prompts. */
  controlFileSize: 512 * KB,
  routes: 500,
  routeLength: 300,
  routeSegments: 16,
  routeVariables: 8,
  /** In variables.yaml, and again for a server. */
  variables: 100,
  variableName: 32,
  variableValue: 1_000,
  problemsPerFile: 100,
  problems: 1_000,
} as const;

export function formatSize(bytes: number): string {
  return bytes >= KB * KB ? `${bytes / (KB * KB)} MB` : `${bytes / KB} KB`;
}
