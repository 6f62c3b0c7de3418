const MOST_REMEMBERED = 512;

/** Keeps the latest results of a costly function of numbers, since each keystroke asks for the same figures again. */
export function remembered<Numbers extends number[], Result>(
  compute: (...numbers: Numbers) => Result,
): (...numbers: Numbers) => Result {
  const results = new Map<string, Result>();
  return (...numbers) => {
    const key = numbers.join();
    if (!results.has(key)) {
      if (results.size === MOST_REMEMBERED) results.delete(results.keys().next().value!);
      results.set(key, compute(...numbers));
    }
    return results.get(key)!;
  };
}
