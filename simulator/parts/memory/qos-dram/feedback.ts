export const MOST_WEIGHT = 255;
const TABLE_RANGES = 10;

export interface FeedbackLaw {
  method: 'exact' | 'shift';
  /** The most cells that one interval can issue. */
  slots: number;
}

/** A class's weight after an interval in which `late` of its `issued` cells were late, and a share was `allowed` to. */
export function nextWeight(
  { method, slots }: FeedbackLaw,
  weight: number,
  issued: number,
  late: number,
  allowed: number,
): number {
  const range = Math.min(TABLE_RANGES - 1, Math.floor((issued * TABLE_RANGES) / slots));
  const counted = method === 'exact' ? issued : ((range + 0.5) * slots) / TABLE_RANGES;
  const reference = Math.max(1, Math.round(counted * allowed));
  const error = late - reference;
  if (error <= 0) return error < 0 ? Math.max(1, weight - 1) : weight;
  const rise =
    method === 'exact' ? Math.ceil(error / reference) : Math.floor(error / 2 ** Math.floor(Math.log2(reference)));
  return Math.min(MOST_WEIGHT, weight + rise);
}
