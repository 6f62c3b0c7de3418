import { UNITS, type Unit } from './units.js';

/** The Greek letter mu stands for the micro sign. */
const withMicroSign = (name: string): string => name.replace('\u03bc', '\u00b5');

export function unitNamed(name: string): Unit | undefined {
  return UNITS.get(withMicroSign(name));
}

/** `digits` is a decimal number, which may have an exponent. */
export function inBaseUnits(digits: string, unit?: Unit): number {
  if (!unit) return Number(digits);
  const [mantissa, exponent = '0'] = digits.split(/e/i);
  return Number(`${mantissa}e${Number(exponent) + unit.power}`) * unit.factor;
}

/** For units that could mean bits or bytes, or powers of 1000 or 1024. A guess could be off by a factor of 8. */
export function ambiguityOf(unit: string): { message: string; meant: string[] } | undefined {
  const because = (reason: string, ...meant: string[]): ReturnType<typeof ambiguityOf> => ({
    message: `\`${unit}\` is ambiguous: ${reason}`,
    meant,
  });
  const rate = /^([kKMGT]?)B(?:ps|\/[sS])$/.exec(unit);
  if (rate) {
    const bits = `${rate[1].replace('K', 'k')}bps`;
    return because(`B is a byte, and rates are in bits. Write ${bits}, times 8 if bytes were meant`, bits);
  }
  const size = /^([kKmMgG]?)b$/.exec(unit)?.[1].toUpperCase().replace('K', 'k');
  if (size !== undefined) return because(`write ${size}bit for bits or ${size}B for bytes`, `${size}bit`, `${size}B`);
  return unit === 'KB' ? because('write kB for 1000 bytes or KiB for 1024', 'kB', 'KiB') : undefined;
}

const BY_LOWER_CASE = new Map([
  ...[...UNITS.keys()].map((name): [string, string] => [name.toLowerCase(), name]),
  ...Object.entries({ byte: 'B', bytes: 'B', bits: 'bit', percent: '%' }),
]);

/** The unit that a table means, where letter case counts only if it could tell bits from bytes. */
export function unitMeantBy(word: string): string | undefined {
  if (UNITS.has(word)) return word;
  return ambiguityOf(word) ? undefined : BY_LOWER_CASE.get(withMicroSign(word.toLowerCase()));
}
