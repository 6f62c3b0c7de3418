import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NONE } from '../../../../simulator/core/arrays.js';
import { Pool } from '../../../../simulator/core/pool.js';
import { SequentialPlacement } from '../../../../simulator/parts/fabric/parallel-memory/sequential-placement.js';
import { arrivalTraces } from '../../../support/arrivals.js';
import { expectBoundary, expectWithin, figure, finding, lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const bank = (memories, more = '') => `parallel_memory { memories = ${memories}; ${more} }`;
const failures = async (ports, memories, slots) =>
  (await point(lab(ports, bank(memories)) + trial('bernoulli { load = 0.9 }', slots))).metrics[
    'Lab.fabric.placement_failures'
  ];

/** Every placement of a trace, with its slot and its departure. */
function placements(memories, rows) {
  const pool = new Pool();
  const placement = new SequentialPlacement(pool, memories);
  const last = [];
  return rows.flatMap((row, slot) => {
    placement.beginSlot();
    return row
      .filter((output) => output !== null)
      .map((output) => {
        const departure = Math.max(slot, last[output] ?? 0) + 1;
        const memory = placement.place(pool.allocate(slot), departure);
        if (memory !== NONE) last[output] = departure;
        return { slot, departure, memory };
      });
  });
}

describe('recomputed references', () => {
  const adversary = [
    [0, 0],
    [1, 0],
    [1, 1],
    [1, 0],
  ];

  test('an adversary on 2 ports needs all 5 memories', () => {
    expect(placements(5, adversary).map(({ memory }) => memory)).toEqual([0, 1, 2, 1, 0, 3, 2, 4]);
    expect(placements(4, adversary).map(({ memory }) => memory)).toEqual([0, 1, 2, 1, 0, 3, 2, NONE]);
  });

  test('16 memories for 8 ports fail 0.46% of cells at load 0.9', async () => {
    expectWithin((await failures(8, 16, 100_000)).value, 0.0046, 0.15);
  });

  test('18 memories still fail now and then', async () => {
    const { events, value } = await failures(8, 18, 400_000);
    expect(events).toBeGreaterThan(0);
    expect(value).toBeLessThan(1e-4);
  });

  test.each([4, 8, 16])('3N-1 memories never fail on %i ports', async (ports) => {
    expect((await failures(ports, 3 * ports - 1, 20_000)).events).toBe(0);
  });

  test('a permutation at full load uses exactly 2N memories', async () => {
    const result = await point(lab(8, bank(23)) + trial('constant { load = 1; pattern = permutation }', 1000));
    expect([result.value('Lab.fabric.memories_used'), result.value('Lab.throughput')]).toEqual([16, 1]);
  });
});

test('with 3N-1 memories, each cell leaves one slot after it would from an output-queued switch', () => {
  const byCell = (left, shift) =>
    left.map(({ input, arrival, departure }) => `${input} ${arrival} ${departure + shift}`).sort();
  fc.assert(
    fc.property(arrivalTraces([2, 3, 4, 8], 150), ({ ports, rows }) => {
      const ideal = new Rig(lab(ports, 'output_queued')).play(rows);
      expect(byCell(new Rig(lab(ports, bank(3 * ports - 1))).play(rows), 0)).toEqual(byCell(ideal, 1));
    }),
    { numRuns: 50 },
  );
});

test('no memory is accessed twice in a slot, however few there are', () => {
  fc.assert(
    fc.property(arrivalTraces(), fc.integer({ min: 1, max: 24 }), ({ rows }, memories) => {
      const placed = placements(memories, rows).filter(({ memory }) => memory !== NONE);
      const accesses = placed.flatMap(({ slot, departure, memory }) => [`${memory} ${slot}`, `${memory} ${departure}`]);
      expect(new Set(accesses).size).toBe(accesses.length);
    }),
  );
});

describe('too_few_memories', () => {
  test('begins below 3N-1 for exact emulation', () => {
    const { message, severity } = expectBoundary('too_few_memories', lab(16, bank(47)), lab(16, bank(46)));
    expect(severity).toBe('error');
    expect(message).toMatch(/3N-1 = 47.* 46 memories it is unproven/);
  });

  test('says impossible below 2.25N', () => {
    expect(finding(lab(16, bank(36)), 'too_few_memories').message).toContain('unproven');
    expect(finding(lab(16, bank(35)), 'too_few_memories').message).toContain('impossible');
  });

  test('begins below 2N for best effort', () => {
    const design = (memories) => lab(16, bank(memories, 'emulation = best_effort'));
    expect(expectBoundary('too_few_memories', design(32), design(31)).message).toContain('2N = 32');
  });

  test('has its figures', () => {
    const figures = ['memories_needed', 'memories_minimum', 'single_memory_bandwidth'];
    expect(figures.map((name) => figure(lab(16, 'parallel_memory'), `Lab.fabric.${name}`))).toEqual([47, 36, 320e9]);
  });
});
