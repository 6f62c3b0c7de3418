import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { packetsFrom } from '../../../../simulator/parts/sizes/packet-sizes.js';
import { sizesOf } from '../../../../simulator/parts/sizes/role.js';
import { checkedWith, pointWith, SAVED_TABLES } from '../../../support/data-files.js';
import { expectBoundary, expectWithin, figure, fixed, lab, point, trial } from '../../../support/designs.js';

const read = (kind, text, more = '') =>
  checkedWith(`sizes S: ${kind} { file = "a b.csv"; ${more} }`, { 'a b.csv': text });
const meanOf = async (...parameters) => (await read(...parameters)).figure('S.mean') / 8;
const LAB = lab(2, 'output_queued');

test('imix has the mean of 7 : 4 : 1, and runs as the same list would', async () => {
  expect(figure('sizes S: imix', 'S.mean')).toBeCloseTo((8 * (7 * 64 + 4 * 594 + 1518)) / 12, 9);
  const [named, listed] = await Promise.all(
    ['imix', '[64 B, 594 B, 1518 B]; mix = [7, 4, 1]'].map((size) =>
      point(LAB + trial(`poisson { load = 0.5; size = ${size} }`, 3000)),
    ),
  );
  expect(named.run.account).toEqual(listed.run.account);
  expect(named.value('Lab.padding')).toBeGreaterThan(0);
});

describe('a histogram', () => {
  const CLEAN = 'Size (B),Count\n65,1.5\n128,0.5\n';

  test.each(Object.entries(SAVED_TABLES).filter(([name]) => name !== 'a lower-case header'))(
    'with %s',
    async (_, save) => {
      expect(await meanOf('histogram', save(CLEAN))).toBe(80.75);
    },
  );

  test.each(['65\t3\n128\t1', '# bytes packets\n  65  3 \n128 1\n', 'packets,length\n3,65 B\n1,1024 bit\n0,9000'])(
    'as %j',
    async (text) => expect(await meanOf('histogram', text)).toBe(80.75),
  );

  test('gives a run its packets, and `set` can name another file', async () => {
    const design =
      LAB + trial('poisson { load = 0.5; size = histogram { file = "x" } }', 20_000, 'set Load.size.file = "a.csv"');
    const { value } = await pointWith(design, { 'a.csv': CLEAN, x: '64 1' });
    // Both sizes take two cells.
    expectWithin(value('Lab.padding'), 1 - 80.75 / 128, 0.02);
    expectWithin(value('Lab.offered'), 0.5, 0.03);
  });
});

describe('a cumulative distribution', () => {
  const CDF = '0     0\n100 0.5 \n1e+03 0.75\n1000 0.8\n5000  1';

  test('has the mean of its straight lines, or of its listed sizes', async () => {
    expect(await meanOf('cdf', CDF)).toBeCloseTo(0.5 * 50 + 0.25 * 550 + 0.05 * 1000 + 0.2 * 3000, 9);
    expect(await meanOf('cdf', CDF, 'interpolate = false')).toBeCloseTo(0.5 * 100 + 0.3 * 1000 + 0.2 * 5000, 9);
  });

  test.each([
    '100 50\n300 100',
    'size;CDF (%)\n100;50,0\n300;100',
    '100,50%\n300,100%',
    'Size (kB),Probability\n0.1,0.5\n0.3,1',
  ])('may be in percent or have units, and start above 0: %j', async (text) =>
    expect(await meanOf('cdf', text)).toBeCloseTo(150, 9),
  );
});

test.each([
  [
    'cdf',
    '0 0\n100 0.5\n900 0.9',
    'line 3: the last probability is 0.9, not 1 (or 100, in percent): the file may be cut',
  ],
  ['cdf', '0 0\n100 0.5\n900', "line 3: the file ends after 1 of this row's 2 cells"],
  ['cdf', '64 0.6\n128 0.4\n256 1', 'line 2: the probability falls from 0.6 to 0.4'],
  ['cdf', '128 0.5\n64 1', 'line 2: the size falls'],
  ['cdf', '0 0.1\n64 1', 'line 1: a size that occurs is at least 1 B'],
  ['cdf', '<html>', 'line 1: expected a size in bytes and the probability'],
  ['histogram', '64,n/a\n128,1', 'line 1: expected a size in bytes and a count'],
  ['histogram', 'Packets,Octets\n7,64', 'a header names size and count; found "Packets,Octets"'],
  ['histogram', '', 'the file is empty'],
  ['histogram', 'size,count\n', 'no row below the header'],
  ['histogram', '64,0', 'the counts add up to 0'],
  ['histogram', '64,1\n128,-1', 'line 2: the count is a plain number from 0'],
  ['histogram', '64.5,1', 'a whole number of bytes'],
  [
    'histogram',
    '64\t1,000',
    'the count is "1,000", which is ambiguous: the comma could part thousands or decimals; write 1000 or 1',
  ],
  ['histogram', '64;1.234', 'the point could part thousands or decimals; write 1234 or 1,2340'],
  ['histogram', '64,1\n128,1,000', 'line 2: the row has 3 cells'],
  ['histogram', 'size (KB),count\n1,1', 'line 1: `KB` is ambiguous'],
  ['histogram', 'size,count\n"64,1\n128,1\n', 'line 2: a quote in this row is never closed'],
])('%s of %j is refused', async (kind, text, words) => {
  const { findings } = await read(kind, text);
  expect(findings).toMatchObject([{ rule: 'file_malformed', message: expect.stringContaining(words) }]);
  expect(findings[0].message).toMatch(/^a b\.csv/);
});

test.each([
  ['1,234,567', 1_234_567],
  ['1.234,5', 1234.5],
  ['1,234.5', 1234.5],
  ["1'234", 1234],
  ['1\u202f234,5', 1234.5],
  ['1,5E+03', 1500],
  ['0,125', 0.125],
])('%s can mean only one number', async (written, count) => {
  expect(await meanOf('histogram', `1;${written}\n2;1`)).toBeCloseTo((count + 2) / (count + 1), 12);
});

test('a decimal comma elsewhere in the table settles 1,250', async () => {
  expect(await meanOf('histogram', '1;1,250\n2;0,75')).toBe(1.375);
});

test('packets come from a distribution only up to 64 KiB, and without a mix', async () => {
  const design = LAB + trial('poisson { load = 0.5; size = cdf { file = "f" } }', 100);
  expect((await checkedWith(design, { f: '65536 1' })).findings).toEqual([]);
  expect((await checkedWith(design, { f: '65537 1' })).findings).toMatchObject([{ rule: 'traffic_misfit' }]);
  const mixed = (more) => LAB + trial(`poisson { load = 0.5; size = imix${more} }`, 100);
  expectBoundary('traffic_misfit', mixed(''), mixed('; mix = [1, 1, 1]'));
});

test('a file name as the size is mended', () => {
  const design = LAB + trial('poisson { load = 0.5; size = "a.csv" }', 100);
  expect(fixed(design, 'wrong_type')).toContain('size = histogram { file = "a.csv" }');
});

test('the packets of a distribution are those that cutting each size gives', () => {
  const band = fc.record({
    least: fc.integer({ min: 1, max: 60 }),
    width: fc.nat(40),
    share: fc.integer({ min: 1, max: 9 }),
  });
  fc.assert(
    fc.property(fc.array(band, { minLength: 1, maxLength: 4 }), fc.integer({ min: 1, max: 25 }), (bands, longest) => {
      const sizes = sizesOf(bands.map(({ least, width, share }) => ({ least, most: least + width, share })));
      const counts = new Map();
      let total = 0;
      for (const { least, most, share } of sizes) {
        const weight = share / (most - least + 1);
        for (let bytes = least; bytes <= most; bytes++) {
          for (let left = bytes; left > 0; left -= longest, total += weight) {
            const bits = 8 * Math.min(left, longest);
            counts.set(bits, (counts.get(bits) ?? 0) + weight);
          }
        }
      }
      const packets = packetsFrom(sizes, longest);
      expect(new Set(packets.sizes)).toEqual(new Set(counts.keys()));
      packets.sizes.forEach((bits, index) => expect(packets.shares[index]).toBeCloseTo(counts.get(bits) / total, 10));
    }),
    { numRuns: 60 },
  );
});
