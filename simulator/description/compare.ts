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
  return above - value <= RELATIVE_PRECISION * Math.abs(above) && above - value <= 0.5 ? above : Math.floor(value);
}

export function roundUp(value: number): number {
  return 0 - wholePart(-value);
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
