import { digestQueue } from "../../libs/bot/digests/index.ts";
import { eraseQueue } from "../../libs/bot/privacy/index.ts";
import { summarizeQueue } from "../../libs/bot/requests/index.ts";
import { refreshQueue } from "../../libs/hosting/index.ts";

export const queues = [summarizeQueue, refreshQueue, digestQueue, eraseQueue];
