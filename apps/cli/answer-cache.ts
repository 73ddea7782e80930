import { join } from "node:path";
import { userFolders } from "../../libs/config/environment/index.ts";
import { folderCache } from "../../libs/models/index.ts";
import type { Cli } from "./cli.ts";

/** The model's answers that this user has paid for, which every command shares. */
export const answerCache = (cli: Cli) => folderCache(join(userFolders(cli.env).cache, "answers"));
