/** Which files of a folder are prompts, and what each is called. Paths are relative, with `/`. */

const MARKDOWN = /\.md$/i;
/** Cursor's rules, Prompty, Dotprompt and GitHub Models. */
const OTHER_FORMAT = /(?<=[^/])\.(?:mdc|prompty|prompt|prompt\.ya?ml)$/i;
/** The hidden folders in which other tools look for prompts. */
const TOOL_FOLDER = /^\.(?:github\/(?:prompts|instructions|agents|chatmodes)|cursor\/rules)\//;
const PATTERN_PART = /\/(?:system|user)\.md$/;
const KIND_SUFFIX = /\.(?:agent|instructions|prompt|chatmode)\.md$/i;
const SKILL = /(?:^|\/)SKILL\.md$/;
const README = /^readme(?:\.[\w-]+)?\.md$/i;
/** Only in capitals: `security.md` may well be a prompt. */
const REPOSITORY_PAGE =
  /^(?:AGENTS|CHANGELOG|CLAUDE|CODE_OF_CONDUCT|CONTRIBUTING|LICEN[CS]E|SECURITY|SUPPORT)\.md$/;
const COLLECTION_FOLDERS = new Set(["agents", "instructions", "skills", "prompts", "chatmodes", "workflows"]);

export function isVisible(path: string): boolean {
  return !path.startsWith(".") && !path.includes("/.");
}

export function isMarkdown(path: string): boolean {
  return MARKDOWN.test(path);
}

/** An agent, a skill and the like: a format of another tool, which knows no templates. */
export function isForeign(path: string): boolean {
  return SKILL.test(path) || /\.mdc$/i.test(path) || (KIND_SUFFIX.test(path) && !/\.prompt\.md$/i.test(path));
}

export function promptPaths(paths: readonly string[]): string[] {
  const pages = paths.filter((path) => MARKDOWN.test(path) && isVisible(path) && !isRepositoryPage(path));
  const marked = new Set(pages.filter((path) => KIND_SUFFIX.test(path) || SKILL.test(path)));
  const skillFolders = new Set([...marked].filter((path) => SKILL.test(path)).map(folderOf));
  // A collection sorts its prompts into folders by kind. Its other pages are a website, recipes and the like.
  const isCollection =
    new Set([...marked].map(topFolderOf).filter((name) => COLLECTION_FOLDERS.has(name))).size > 1;

  const others = paths.filter((path) =>
    TOOL_FOLDER.test(path)
      ? KIND_SUFFIX.test(path) || OTHER_FORMAT.test(path)
      : OTHER_FORMAT.test(path) && isVisible(path),
  );

  return [...pages, ...others].filter((path) => {
    if (marked.has(path) || TOOL_FOLDER.test(path)) return true;
    const folder = folderOf(path);
    if (isWithin(folder, skillFolders)) return false;
    return !isCollection || !isMarkdown(path) || folder === "" || COLLECTION_FOLDERS.has(folder);
  });
}

/** The folders that are one of Fabric's patterns: a `system.md`, in `patterns/` or with no prompt but `user.md` beside it. */
export function patternFolders(paths: readonly string[]): Set<string> {
  const mixed = new Set(paths.filter((path) => !PATTERN_PART.test(path)).map(folderOf));
  const folders = paths.filter((path) => path.endsWith("/system.md")).map(folderOf);
  return new Set(
    folders.filter((folder) => !mixed.has(folder) || lastPartOf(folderOf(folder)) === "patterns"),
  );
}

/** A file's path without its endings; for a skill, its folder. */
export function keyOf(path: string, rootName: string): string {
  const key = SKILL.test(path)
    ? folderOf(path) || rootName
    : path.replace([KIND_SUFFIX, OTHER_FORMAT].find((ending) => ending.test(path)) ?? MARKDOWN, "");
  // macOS may store accents apart from their letters, but people type them joined.
  return key.normalize();
}

export function topFolderOf(path: string): string {
  return path.slice(0, Math.max(path.indexOf("/"), 0));
}

export function lastPartOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

function isRepositoryPage(path: string): boolean {
  const name = lastPartOf(path);
  return README.test(name) || REPOSITORY_PAGE.test(name);
}

function isWithin(folder: string, folders: ReadonlySet<string>): boolean {
  return folders.has(folder) || (folder !== "" && isWithin(folderOf(folder), folders));
}
