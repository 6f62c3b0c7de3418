/** Sums and range ends compare within this, so that seven times `1 Gbps / 7` fills a link exactly. */
export const RELATIVE_PRECISION = 1e-12;

export function nearlyEqual(left: number, right: number): boolean {
  if (!Number.isFinite(left - right)) return left === right;
  return Math.abs(left - right) <= RELATIVE_PRECISION * Math.max(Math.abs(left), Math.abs(right));
}

export function exceeds(value: number, limit: number): boolean {
  return value > limit && !nearlyEqual(value, limit);
}

/** `Math.floor`, except that 12499.999999999998 is 12500. */
export function wholePart(value: number): number {
  const above = Math.ceil(value);
  const magnitude = Math.abs(above);
  // Late in a replay, one part in 10^12 would be much of a cycle. Only the last few bits are forgiven there.
  const slack = magnitude < 1e9 ? RELATIVE_PRECISION * magnitude : Math.min(0.5, 1e-3 + 4 * Number.EPSILON * magnitude);
  return above - value <= slack ? above : Math.floor(value);
}

export function roundUp(value: number): number {
  return 0 - wholePart(-value);
}

/** Rounded up to a multiple of 2^-30. Adding it n times then gives exactly what multiplying it by n does. */
export function addable(value: number): number {
  return roundUp(value * 2 ** 30) / 2 ** 30;
}

/** Compensated, so that thousands of terms stay inside `RELATIVE_PRECISION`. */
export function sum(values: Iterable<number>): number {
  let total = 0;
  let lost = 0;
  for (const value of values) {
    const next = total + value;
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return Number.isFinite(total) ? total + lost : total;
}
