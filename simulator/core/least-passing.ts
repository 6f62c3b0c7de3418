/** The least whole number from `low` to `high` that passes, if all above it pass too. It tries near `low` first. */
export function leastPassing(low: number, high: number, passes: (value: number) => boolean): number | undefined {
  if (low > high) return undefined;
  let [failing, passing] = [low - 1, low];
  for (let stride = Math.max(1, low >> 2); !passes(passing); stride *= 2) {
    if (passing === high) return undefined;
    [failing, passing] = [passing, Math.min(high, passing + stride)];
  }
  while (passing - failing > 1) {
    const middle = Math.floor((failing + passing) / 2);
    if (passes(middle)) passing = middle;
    else failing = middle;
  }
  return passing;
}
