/** Which files of a folder are prompts, and what each is called. Paths are relative, with `/`. */

const MARKDOWN = /\.md$/i;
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

/** An agent, a skill and the like: a format of another tool, which knows no templates. */
export function isForeign(path: string): boolean {
  return SKILL.test(path) || (KIND_SUFFIX.test(path) && !/\.prompt\.md$/i.test(path));
}

export function promptPaths(paths: readonly string[]): string[] {
  const pages = paths.filter((path) => MARKDOWN.test(path) && isVisible(path) && !isRepositoryPage(path));
  const marked = new Set(pages.filter((path) => KIND_SUFFIX.test(path) || SKILL.test(path)));
  const skillFolders = new Set([...marked].filter((path) => SKILL.test(path)).map(folderOf));
  // A collection sorts its prompts into folders by kind. Its other pages are a website, recipes and the like.
  const isCollection =
    new Set([...marked].map(topFolderOf).filter((name) => COLLECTION_FOLDERS.has(name))).size > 1;

  return pages.filter((path) => {
    if (marked.has(path)) return true;
    const folder = folderOf(path);
    if (isWithin(folder, skillFolders)) return false;
    return !isCollection || folder === "" || COLLECTION_FOLDERS.has(folder);
  });
}

/** A file's path without its endings; for a skill, its folder. */
export function keyOf(path: string, rootName: string): string {
  const key = SKILL.test(path)
    ? folderOf(path) || rootName
    : path.replace(KIND_SUFFIX.test(path) ? KIND_SUFFIX : MARKDOWN, "");
  // macOS may store accents apart from their letters, but people type them joined.
  return key.normalize();
}

export function topFolderOf(path: string): string {
  return path.slice(0, Math.max(path.indexOf("/"), 0));
}

export function lastPartOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

function isRepositoryPage(path: string): boolean {
  const name = lastPartOf(path);
  return README.test(name) || REPOSITORY_PAGE.test(name);
}

function isWithin(folder: string, folders: ReadonlySet<string>): boolean {
  return folders.has(folder) || (folder !== "" && isWithin(folderOf(folder), folders));
}
