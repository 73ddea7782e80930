/** For 95% intervals. */
const Z = 1.96;
const MIN_FOR_A_MEAN = 3;

export interface Estimate {
  value: number;
  /** At 95%. Unset when there is too little to make one from. */
  interval?: [low: number, high: number];
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * Wilson's interval, for `count` independent observations from 0 to 1. One that lies between the two varies
 * less than a yes or no, so for those it errs on the wide side.
 */
export function estimateShare(value: number, count: number): Required<Estimate> {
  const pull = Z ** 2 / count;
  const centre = (value + pull / 2) / (1 + pull);
  const margin = (Z * Math.sqrt((value * (1 - value) + pull / 4) / count)) / (1 + pull);
  return { value, interval: [Math.max(0, centre - margin), Math.min(1, centre + margin)] };
}

/** Student's interval, for independent observations that can't be negative. */
export function estimateMean(values: number[]): Estimate | undefined {
  if (values.length === 0) return undefined;
  const value = mean(values);
  if (values.length < MIN_FOR_A_MEAN) return { value };

  const freedom = values.length - 1;
  // The Cornish-Fisher series for Student's t, which is within 1% from two degrees of freedom on.
  const t = Z + 2.372 / freedom + 2.823 / freedom ** 2 + 2.556 / freedom ** 3 + 1.59 / freedom ** 4;
  const margin = t * Math.sqrt(mean(values.map((each) => (each - value) ** 2)) / freedom);
  return { value, interval: [Math.max(0, value - margin), value + margin] };
}
