import { digestQueue } from "../../libs/digests/index.ts";
import { refreshQueue } from "../../libs/hosting/index.ts";
import { eraseQueue, summarizeQueue } from "../../libs/requests/index.ts";

export const queues = [summarizeQueue, refreshQueue, digestQueue, eraseQueue];
