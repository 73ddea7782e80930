import { Failure } from "../../base/failure.ts";
import {
  type Channel,
  chooseChannels,
  explainToMember,
  governingChannel,
  type Guild,
  type Member,
  needsInvitation,
} from "../../discord/index.ts";
import { subjectOf } from "../requests/index.ts";
import { checkAudience, type FindMembers } from "./audience.ts";

const KEPT_PRIVATE = "Only you see this, because not everyone here can read what it covers.";

interface Asking {
  guild: Guild;
  asker: Member;
  bot: Member;
  /** Channels, threads, forums or categories. */
  chosen: readonly Channel[];
  /** At least those that are in the chosen categories. */
  channels: readonly Channel[];
  /** Where the reply goes. Undefined if that is hidden from the bot, so that nothing is known of who sees it. */
  here: Channel | undefined;
  wantsPublic: boolean;
  /** An admin is told what keeps a reply private. */
  isAdmin: boolean;
  findMembers: FindMembers;
}

/** What a member may have read for them, and whether the reply may be public. Throws a `Failure` to refuse. */
export async function decideAccess(asking: Asking) {
  const { guild, asker, chosen, here, wantsPublic, isAdmin, findMembers } = asking;
  const { covered, notes } = chooseReadable(asking);

  const showing = { guild, channels: covered, known: [asker], findMembers };
  const unsafe = wantsPublic && here ? await checkAudience({ ...showing, destination: here }) : undefined;
  const isPublic = unsafe?.size === 0;
  if (wantsPublic && !isPublic) {
    const [reason = "I lack View Channel here, so I can't tell who has it."] = unsafe?.values() ?? [];
    notes.push(isAdmin ? `${KEPT_PRIVATE} ${explainToMember(reason)}` : KEPT_PRIVATE);
  }

  return {
    isPublic,
    subject: subjectOf(guild, chosen, covered, notes),
    /** Private threads that the asker may read only if they were added. Asking from inside one proves that. */
    invitations: covered.filter((each) => each.id !== here?.id && needsInvitation(guild, asker, each)),
  };
}

function chooseReadable({ guild, asker, bot, chosen, channels, here }: Asking) {
  // Discord doesn't tell a bot anyone's age, but being in an age-restricted channel shows it.
  const isAllowed = (channel: Channel) => !isAgeRestricted(channel) || (here && isAgeRestricted(here));
  const inside = channels.filter(({ parent }) => chosen.some(({ id }) => id === parent?.id));
  const allowed = inside.filter(isAllowed);
  if (chosen.length === 1 && inside.length > 0 && allowed.length === 0) throw ageRestricted();

  const { covered, notes } = chooseChannels({ guild, chosen, channels: allowed, reader: asker, bot });
  if (!chosen.every(isAllowed)) throw ageRestricted();
  if (allowed.length < inside.length) notes.push("Age-restricted channels are left out.");
  return { covered, notes };
}

const isAgeRestricted = (channel: Channel) => governingChannel(channel).isAgeRestricted === true;

function ageRestricted(): Failure {
  return new Failure({
    kind: "policy",
    code: "AGE_RESTRICTED",
    message: "That channel is age-restricted, and this one isn't.",
    suggestion: "Ask in that channel.",
  });
}
