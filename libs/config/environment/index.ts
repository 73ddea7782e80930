export { expandHome, userFolders } from "./folders.ts";
export { type Environment, loadEnvironment } from "./load.ts";
