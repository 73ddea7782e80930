import { catchupQueue } from "../../libs/bot/catchup/index.ts";
import { dashboardQueue } from "../../libs/bot/dashboard/index.ts";
import { digestQueue } from "../../libs/bot/digests/index.ts";
import { evalQueue } from "../../libs/bot/gate/index.ts";
import { eraseQueue } from "../../libs/bot/privacy/index.ts";
import { MEMBER_REQUESTS } from "../../libs/bot/requests/index.ts";
import { gateQueue, refreshQueue } from "../../libs/hosting/index.ts";

export const queues = [
  ...MEMBER_REQUESTS.map(({ queue }) => queue),
  refreshQueue,
  digestQueue,
  catchupQueue,
  eraseQueue,
  gateQueue,
  evalQueue,
  dashboardQueue,
];
