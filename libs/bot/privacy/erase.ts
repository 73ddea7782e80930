import type { Job } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Discord } from "../../discord/index.ts";
import { forgetGuild as forgetHosting } from "../../hosting/index.ts";
import { forgetGuild as forgetCatchups } from "../catchup/index.ts";
import { forgetGuild as forgetDigests } from "../digests/index.ts";
import { type Erasure, forgetRequests } from "./erasure.ts";

const DELETED = "This server's data is deleted. Members' opt-outs stay in force.";

/** Deletes a guild's data, when it removes the bot or an admin asks. Every step is safe to repeat. */
export function eraseHandler(services: Services, discord: Discord) {
  return async function erase({ id, payload: erasure, dueAt }: Job<Erasure>): Promise<void> {
    const { guildId, cause } = erasure;
    // The bot may have been invited back by now, and set up again.
    const until = erasure.at ? new Date(erasure.at) : dueAt;
    // Schedules go first, since one that ran now would store a new summary.
    await forgetDigests(services, guildId, until);
    await forgetCatchups(services, guildId, until);
    await forgetHosting(services, guildId, until);
    await forgetRequests(services, erasure, until);
    await services.db.dashboardSession.deleteMany({ where: { guildId } });
    await services.db.pendingRequest.deleteMany({ where: { correlationId: id } });
    const correlationId = cause === "admin" ? erasure.correlationId : undefined;
    services.log.info({ correlationId, guildId, cause }, "deleted a guild's data");

    if (cause !== "admin") return;
    // The data is gone, and the confirmation alone is not worth a retry.
    await discord.editReply(erasure.reply, { content: DELETED }).catch((err: unknown) => {
      services.log.warn({ err, correlationId }, "could not confirm a deletion");
    });
  };
}
