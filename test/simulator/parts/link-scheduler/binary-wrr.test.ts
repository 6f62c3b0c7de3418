import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LayeredBits } from '../../../../simulator/core/layered-bits.js';
import { nextLabel, weightBitOf } from '../../../../simulator/parts/link-scheduler/binary-wrr/labels.js';
import { Scanner } from '../../../../simulator/parts/link-scheduler/binary-wrr/scanner.js';
import { expectBoundary, expectWithin, figure, finding, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const zeros = (label) => Math.log2(label & -label);
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const labelsOf = (weight, bits) => range(1, 2 ** bits).filter((label) => (weight >> weightBitOf(label, bits)) & 1);

function stepOver(label, sterile, bits) {
  do label = (label % (2 ** bits - 1)) + 1;
  while ((sterile >> zeros(label)) & 1);
  return label;
}

describe('labels', () => {
  test('weight 5 of 4 bits is visited under 2, 6, 8, 10 and 14', () => {
    expect(labelsOf(5, 4)).toEqual([2, 6, 8, 10, 14]);
  });

  test('every 12-bit weight has as many labels, and their gaps are within a factor of two', () => {
    const wrong = range(1, 4096).filter((weight) => {
      const most = 4096 / 2 ** Math.floor(Math.log2(weight));
      let [count, first, last, fits] = [0, 0, 0, true];
      for (let label = 1; label < 4096; label++) {
        if (((weight >> weightBitOf(label, 12)) & 1) === 0) continue;
        if (count++ === 0) first = label;
        else fits &&= label - last <= most && label - last >= most / 2;
        last = label;
      }
      // There is no label 0, so the gap across the end is one short.
      const across = first + 4095 - last;
      return count !== weight || !fits || across > most || across < most / 2 - 1;
    });
    expect(wrong).toEqual([]);
  });

  test('the jump lands where counting over the sterile labels does, in every state of up to 9 bits', () => {
    let wrong = 0;
    for (let bits = 1; bits <= 9; bits++) {
      for (let sterile = 0; sterile < 2 ** bits - 1; sterile++) {
        for (let label = 1; label < 2 ** bits; label++) {
          if (nextLabel(label, sterile, bits) !== stepOver(label, sterile, bits)) wrong++;
        }
      }
    }
    expect(wrong).toBe(0);
  });

  test('a lone weight 1 is found from label 14 by way of 15, 4 and 8, where counting wastes 9 accesses', () => {
    const scanner = new Scanner([{ port: 0, rank: 0, weight: 1 }], { ports: 1, classes: 1, bits: 4 });
    scanner.join(0);
    const tried = [1, 2, 3].map((budget) => {
      scanner.label[0] = 14;
      scanner.next(0, budget);
      return scanner.label[0];
    });
    expect(tried).toEqual([15, 4, 8]);
    let wasted = 0;
    for (let label = 14; label !== 8; label = nextLabel(label, 0, 4)) wasted++;
    expect(wasted).toBe(9);
  });
});

/** The selection as the thesis words it, over plain arrays. */
function plainScanner(entries, bits) {
  const states = range(0, 3).map(() => ({ label: 1, matched: false, visited: new Set() }));
  return (ready) => {
    if (ready.size === 0) return -1;
    const rank = Math.min(...[...ready].map((index) => entries[index].rank));
    const state = states[rank];
    for (let sterile = 0; ; state.label = stepOver(state.label, sterile, bits)) {
      const bit = bits - 1 - zeros(state.label);
      const found = entries.findIndex(
        (entry, index) =>
          ready.has(index) && entry.rank === rank && (entry.weight >> bit) & 1 && !state.visited.has(index),
      );
      if (found >= 0) {
        state.visited.add(found);
        state.matched = true;
        return found;
      }
      if (!state.matched) sterile |= 1 << zeros(state.label);
      state.matched = false;
      state.visited.clear();
    }
  };
}

test('the scanner chooses as a plain search does, in at most one access more than a weight has bits', () => {
  const entry = fc.record({ port: fc.constant(0), rank: fc.nat(2), weight: fc.integer({ min: 1, max: 31 }) });
  const toggles = fc.array(fc.nat(), { minLength: 100, maxLength: 200 });
  fc.assert(
    fc.property(fc.array(entry, { minLength: 1, maxLength: 70, size: 'max' }), toggles, (entries, picks) => {
      const scanner = new Scanner(entries, { ports: 1, classes: 3, bits: 5 });
      const [plain, ready] = [plainScanner(entries, 5), new Set()];
      const [chosen, wanted] = [[], []];
      for (const index of picks.map((pick) => pick % entries.length)) {
        if (ready.delete(index)) scanner.leave(index);
        else scanner.join((ready.add(index), index));
        chosen.push(scanner.next(0, 6));
        wanted.push(plain(ready));
        if (ready.size > 0) scanner.charge(chosen.at(-1));
      }
      expect(chosen).toEqual(wanted);
      expect(scanner.urgent).toBe(0);
    }),
  );
});

test('layered bits find the first member of a range', () => {
  const items = fc.array(fc.nat(), { maxLength: 12 });
  fc.assert(
    fc.property(fc.constantFrom(1, 32, 33, 1024, 1025, 70_000), items, items, (size, toggled, starts) => {
      const [bits, plain] = [new LayeredBits(size), new Set()];
      for (const item of [...toggled, ...toggled.slice(8)].map((each) => each % size)) {
        if (plain.delete(item)) bits.remove(item);
        else bits.add((plain.add(item), item));
      }
      for (const start of [0, size, ...starts.map((each) => each % size)]) {
        const first = Math.min(...[...plain].filter((item) => item >= start && item < size - 1));
        expect(bits.firstIn(start, size - 1)).toBe(first === Infinity ? -1 : first);
      }
    }),
  );
});

const weighted = (weights) =>
  weights
    .map((weight, index) => `group G[${index}] { from = ${index}; to = 3; sla = { weight = ${weight} } }`)
    .join('\n');
const served = (body, groups, fabric = 'output_queued') =>
  lab(4, fabric, `egress = { scheduler = binary_wrr { ${body} } }\n${groups}`);

describe('on a link', () => {
  test.each([
    [3, [4, 2, 1], 'ABACABA'],
    [4, [5, 3, 1], 'ABAABCABA'],
  ])('with %i bits, the weights %j send %s again and again', (bits, weights, sequence) => {
    const rig = new Rig(served(`weight_bits = ${bits}`, weighted(weights)));
    const flood = weights.map((_, group) => ({ output: 3, group }));
    const sent = range(0, 3 * sequence.length).flatMap(() => rig.step(flood));
    expect(sent.map(({ group }) => 'ABC'[group]).join('')).toBe(sequence.repeat(3));
  });

  test.each([
    'output_queued',
    'shared_memory { buffer = 600 cells }',
    'multibuffer',
    'crossbar { speedup = 4; scheduler = islip }',
  ])('behind %s, a higher class gets its ceiling and the weights divide the rest', async (fabric) => {
    const first = 'group Voice { from = 3; to = 3; class = 0; sla = { ceiling = 3 Gbps } }';
    const result = await point(
      served('', `${weighted([4, 2, 1])}\n${first}`, fabric) +
        trial('constant { group = [G, Voice]; load = 0.9 }', 4000),
    );
    expectWithin(result.value('Voice.rate'), 3e9, 0.01);
    [4e9, 2e9, 1e9].forEach((rate, index) => expectWithin(result.value(`G[${index}].rate`), rate, 0.01));
  });

  test('a lone weight 1 takes 13 accesses', async () => {
    const result = await point(served('', weighted([1])) + trial('constant { group = G; load = 1 }', 200));
    expect(result.value('Lab.egress.scheduler.scan_accesses_max')).toBe(13);
    expect(figure(served('weight_bits = 4', weighted([5, 9])), 'Lab.egress.scheduler.longest_visit_gap')).toBe(4);
  });
});

describe('rules', () => {
  test.each([
    [15, 16],
    [1, 0.4],
    [2, 2.5],
  ])('4 bits hold a weight of %d but not %d', (fits, misfit) => {
    const design = (weight) => served('weight_bits = 4', weighted([weight]));
    expectBoundary('weight_out_of_range', design(fits), design(misfit));
  });

  test('a class must exist', () => {
    const design = (rank) => served('', `group Bulk { from = 0; to = 1; class = ${rank} }`);
    expectBoundary('class_out_of_range', design(3), design(4));
  });

  const under = (ceiling, sla = '') =>
    served(
      '',
      `group Top { from = 0..1; to = 3; class = 0; sla = { ceiling = ${ceiling} Gbps } }
       group Bulk { from = 2; to = 3; sla = { weight = 3; ${sla} } }
       group Other { from = 3; to = 3 }`,
    );

  test('a higher class that can fill the link starves the others', () => {
    expect(expectBoundary('class_may_starve', under(9.9), under(10)).message).toContain('Bulk and Other');
  });

  test('a guarantee is enforced as far as class and weight reach', () => {
    expect(rulesOf(under(2, 'guarantee = 6 Gbps'))).toEqual([]);
    expect(finding(under(2, 'guarantee = 6.1 Gbps'), 'unenforced_sla').message).toContain('use wfq');
  });
});
