import type { Notifier } from "./notifier.ts";
import type { Workbench } from "./workbench.ts";

export interface Services {
  workbench: Workbench;
  notifier: Notifier;
}
