// Written by bench/fit-untangling.ts. Fitted on the training split of Kummerfeld and others, "A Large-Scale Corpus
// for Conversation Disentanglement", ACL 2019, CC BY 4.0.
import type { joinFeatures, startFeatures } from "./features.ts";

type Name = keyof ReturnType<typeof startFeatures> | keyof ReturnType<typeof joinFeatures>;

export const WEIGHTS: Record<Name, number> = {
  start: -0.39,
  habit: 3.58,
  crowd: 0.4,
  presence: -0.68,
  isAddressed: 1.54,
  asks: 0.61,
  arrivesAsking: 0.16,
  greets: 1.51,
  statesNeed: 1.42,
  advises: -1.17,
  leansBack: -1.17,
  length: 0.63,
  messagesSince: -0.13,
  beatsSince: -1.54,
  isNext: 0.77,
  isNextInQuiet: 2.4,
  size: -0.22,
  isMember: 0.97,
  ownFreshness: 0.64,
  isOwnLatest: 0.81,
  carriesOn: 1.42,
  isStarter: 1.23,
  onlyGreeted: -2.17,
  asksAgain: -0.33,
  wasCalled: 1.44,
  answersCaller: 1.23,
  hasAddressee: 1.87,
  addresseeFreshness: 1.31,
  isAddresseesLatest: 1.39,
  addressesStarter: 2.05,
  isWaiting: 0.5,
  advisesWaiting: 0.57,
  followsCommand: 3.19,
  sharedWords: 1.13,
  sharedRarity: 1.77,
  sharedWithStranger: 1.02,
};
