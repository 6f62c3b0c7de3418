// For hot loops. `Math.min` and `Math.max` also test for NaN and for the sign of zero, which no time needs.

export function earlier(left: number, right: number): number {
  return left < right ? left : right;
}

export function later(left: number, right: number): number {
  return left > right ? left : right;
}
