import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { diagram } from '../../../../language/library.js';
import { SparseCounts } from '../../../../simulator/parts/fabric/parallel-memory/sparse-counts.js';
import { blockStarts } from '../../../../simulator/parts/fabric/parallel-memory/triangle.js';
import { arrivalTraces, countCells } from '../../../support/arrivals.js';
import { expectBoundary, expectWithin, figure, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const chip = (ports, pipeline, more = '') =>
  lab(ports, `parallel_memory { placement = pipelined { ${pipeline} }; ${more} }`);
const byCell = (left, shift = 0) =>
  left.map(({ input, arrival, departure }) => `${input} ${arrival} ${departure + shift}`).sort();

/** Ports, speedup and rows, from Table 1 of Matthews et al. */
const TABLE = [
  [8, 2, 19],
  [8, 4, 5],
  [16, 2, 58],
  [16, 4, 18],
  [32, 4, 51],
  [64, 4, 144],
];

describe("the paper's results", () => {
  test.each(TABLE)('%i ports at speedup %i need %i rows', (ports, speedup, rows) => {
    const design = (memories) => chip(ports, `speedup = ${speedup}; per_slot = ${speedup}`, `memories = ${memories}`);
    expect(figure(design(1), 'Lab.fabric.memories_needed')).toBe(rows);
    expect(expectBoundary('too_few_memories', design(rows), design(rows - 1)).message).not.toContain('3N-1');
  });

  test.each(TABLE)('%i ports at speedup %i never fail at full load', async (ports, speedup, rows) => {
    for (const traffic of ['bernoulli { load = 1 }', 'bursty { load = 1; burst = 8 }']) {
      const result = await point(
        chip(ports, `speedup = ${speedup}`, 'horizon = 64 slots') + trial(traffic, 160_000 / ports),
      );
      expect(['placement_failures', 'emulation_misses'].map((name) => result.value(`Lab.fabric.${name}`))).toEqual([
        0, 0,
      ]);
      expectWithin(result.slots('Lab.fabric.emulation_lag'), 1 + Math.ceil(rows / speedup), 1e-9);
      expect(result.value('Lab.fabric.peak_accesses')).toBeLessThanOrEqual(2 * speedup);
      expect(result.value('Lab.fabric.placement.moves')).toBeGreaterThan(0);
    }
  });

  test('the blocks of 16 ports at speedup 2 have 8, 14, 13, 12 and 11 rows', () => {
    expect(blockStarts(16, 2, 2, 58)).toEqual([0, 8, 22, 35, 47, 58]);
  });

  test('the prototype', () => {
    const design = chip(8, 'speedup = 4', 'memories = 8; horizon = 64 slots; header = 13 bit');
    const of = (name) => figure(design, `Lab.fabric.${name}`);
    expect(['storage', 'header_storage', 'placement.registers'].map(of)).toEqual([1_048_576, 26_624, 36]);
    expectWithin(of('placement.latency'), 100e-9, 0.03);
    expectWithin(of('placement.tick'), 12.8e-9, 1e-12);
    expectWithin(figure(design, 'Lab.fixed_latency'), 3 * 51.2e-9, 1e-12);
  });
});

/** The triangle with every register shifted in every tick. Returns the cells that reach a memory. */
function shiftRegisters(ports, speedup, perSlot, rowCount, slots) {
  const starts = blockStarts(ports, speedup, perSlot, rowCount);
  const size = ports / speedup;
  const memories = Array.from({ length: rowCount }, () => []);
  const last = [];
  let columns = [];
  for (let slot = 0; slot < slots.length + rowCount; slot++) {
    const cells = (slots[slot] ?? []).map((output, input) => {
      if (output === null) return undefined;
      return { input, arrival: slot, departure: (last[output] = Math.max(slot, last[output] ?? 0) + 1) };
    });
    for (let tick = 0; tick < speedup; tick++) {
      columns = [cells.slice(tick * size, (tick + 1) * size).slice(0, rowCount), ...columns].slice(0, rowCount);
      const choices = columns.map((column, row) => {
        if (!column[row]) return undefined;
        const like = (others) => others.filter((other) => other?.departure === column[row].departure).length;
        if (like(memories[row]) < perSlot) return row;
        const next = starts.findIndex((start) => start > row);
        return [...memories.keys()]
          .slice(starts[next], starts[next + 1])
          .find(
            (other) => !column[other] && like([...memories[other], ...columns.map((each) => each[other])]) < perSlot,
          );
      });
      columns.forEach((column, row) => {
        if (choices[row] === row) memories[row].push(column[row]);
        else if (choices[row] !== undefined) column[choices[row]] = column[row];
        column[row] = undefined;
      });
    }
  }
  return memories.flat();
}

describe('invariants', () => {
  const factor = fc.constantFrom(1, 2, 4);

  test('it keeps and loses the very cells that a triangle of shift registers does', () => {
    let lost = 0;
    fc.assert(
      fc.property(
        arrivalTraces([4, 8], 25),
        factor,
        factor,
        fc.integer({ min: 1, max: 16 }),
        (trace, speedup, perSlot, memories) => {
          const { ports, rows } = trace;
          // Cells beyond the first block are refused at once, and so are given no departure.
          const rowCount = Math.max(memories, ports / speedup);
          const rig = new Rig(chip(ports, `speedup = ${speedup}; per_slot = ${perSlot}`, `memories = ${rowCount}`));
          const left = rig.play(rows);
          expect(byCell(left)).toEqual(
            byCell(shiftRegisters(ports, speedup, perSlot, rowCount, rows), Math.ceil(rowCount / speedup)),
          );
          expect(left.length + rig.dropped).toBe(countCells(rows));
          lost += rig.dropped;
        },
      ),
    );
    expect(lost).toBeGreaterThan(0);
  });

  test('with the rows needed, each cell leaves a fixed time after it would from an output-queued switch', () => {
    fc.assert(
      fc.property(arrivalTraces([4, 8, 12, 16], 60), factor, ({ ports, rows }, speedup) => {
        const design = chip(ports, `speedup = ${speedup}`);
        const shift = 1 + Math.ceil(figure(design, 'Lab.fabric.memories_needed') / speedup);
        expect(byCell(new Rig(design).play(rows))).toEqual(
          byCell(new Rig(lab(ports, 'output_queued')).play(rows), shift),
        );
      }),
      { numRuns: 40 },
    );
  });

  test('sparse counts are those of a map', () => {
    const changes = fc.array(fc.tuple(fc.nat(30), fc.nat(10), fc.constantFrom(1, -1)), {
      maxLength: 2000,
      size: 'max',
    });
    fc.assert(
      fc.property(changes, (all) => {
        const [counts, map] = [new SparseCounts(), new Map()];
        for (const [major, minor, change] of all) {
          counts.add(major + 2 ** 32, minor, change);
          map.set(`${major} ${minor}`, (map.get(`${major} ${minor}`) ?? 0) + change);
        }
        expect([...map.keys()].map((key) => counts.get(...key.split(' ').map(Number)))).toEqual([...map.values()]);
      }),
      { numRuns: 30 },
    );
  });
});

describe('rules', () => {
  test('the defaults have no finding', () => {
    expect(rulesOf(chip(16, ''))).toEqual([]);
  });

  test('no_proven_bound', () => {
    const unequal = chip(16, 'speedup = 2; per_slot = 4');
    expectBoundary('no_proven_bound', chip(16, 'speedup = 2; per_slot = 2'), unequal);
    expect(figure(unequal, 'Lab.fabric.memories_needed')).toBeUndefined();
  });

  test.each(['speedup = 2; per_slot = 4', 'speedup = 4; per_slot = 2'])(
    'the line rate takes 8 rows with %s',
    (pipeline) => {
      const design = (memories) => chip(16, pipeline, `memories = ${memories}; emulation = best_effort`);
      expectBoundary('too_few_memories', design(8), design(7));
    },
  );

  test('uneven_input_groups', () => {
    expectBoundary('uneven_input_groups', chip(12, 'speedup = 4'), chip(12, 'speedup = 5; per_slot = 5'));
  });

  test('placement_pipeline_too_long', () => {
    expectBoundary(
      'placement_pipeline_too_long',
      chip(1024, '', 'memories = 16384'),
      chip(1024, '', 'memories = 16385'),
    );
    expectBoundary('placement_pipeline_too_long', chip(1024, 'speedup = 2'), chip(1024, ''));
  });

  const permutation = trial('constant { load = 1; pattern = permutation }', 1000);

  test('slow_placement_decision, and the loss that follows', async () => {
    const design = (time) => chip(8, `speedup = 4; decision_time = ${time}`);
    expectBoundary('slow_placement_decision', design('12.8 ns'), design('12.9 ns'));
    expectWithin((await point(design('12.9 ns') + permutation)).value('Lab.throughput'), 0.75, 1e-9);
  });

  test('slow_parallel_memories, and the loss that follows', async () => {
    const design = (time) => chip(8, 'speedup = 4', `access_time = ${time}`);
    expectBoundary('slow_parallel_memories', design('12.8 ns'), design('12.9 ns'));
    const result = await point(design('51.2 ns') + permutation);
    expectWithin(result.figures['Lab.ceiling'].value, 50e9, 1e-9);
    expect(result.value('Lab.throughput')).toBeLessThanOrEqual(5 / 8);
  });
});

test('the triangle folds at 1,024 ports', async () => {
  const svg = await diagram({ text: chip(1024, 'speedup = 4') });
  expect(svg).toContain('blocks 4..17: 7,021');
  expect(svg.match(/<rect/g).length).toBeLessThan(100);
});
