import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NONE } from '../../../../simulator/core/arrays.js';
import { Pool } from '../../../../simulator/core/pool.js';
import { SequentialPlacement } from '../../../../simulator/parts/fabric/parallel-memory/sequential-placement.js';
import { arrivalTraces } from '../../../support/arrivals.js';
import { expectBoundary, expectWithin, figure, finding, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const bank = (memories, more = '') => `parallel_memory { memories = ${memories}; ${more} }`;
const failures = async (ports, memories, slots) =>
  (await point(lab(ports, bank(memories)) + trial('bernoulli { load = 0.9 }', slots))).metrics[
    'Lab.fabric.placement_failures'
  ];

/** Every placement of a trace, with its slot and its departure. */
function placements(memories, rows, limits) {
  const pool = new Pool();
  const placement = new SequentialPlacement(pool, memories, limits);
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

describe('faster and dual-ported memories', () => {
  const placed = (body, more = '') => `parallel_memory { placement = sequential { ${body} }; ${more} }`;

  test.each([
    ['accesses = 2', 23, 16],
    ['accesses = 3', 16, 11],
    ['reads = 1', 31, 16],
    ['reads = 2; writes = 4', 11, 8],
  ])('16 ports with %s need %i, and %i for the line rate', (body, needed, lineRate) => {
    const design = (memories, more = '') => lab(16, placed(body, `memories = ${memories}; ${more}`));
    expectBoundary('too_few_memories', design(needed), design(needed - 1));
    const relaxed = 'emulation = best_effort';
    expectBoundary('too_few_memories', design(lineRate, relaxed), design(lineRate - 1, relaxed));
  });

  test('the access time gives the accesses in a slot', () => {
    const needed = (time) => figure(lab(16, `parallel_memory { access_time = ${time} }`), 'Lab.fabric.memories_needed');
    expect(['25.6 ns', '25.7 ns'].map(needed)).toEqual([23, 47]);
  });

  test('with that many none fails, and no memory does more than it can', () => {
    const count = fc.integer({ min: 1, max: 3 });
    fc.assert(
      fc.property(arrivalTraces(), count, count, fc.boolean(), ({ ports, rows }, reads, other, dual) => {
        const limits = { reads, writes: dual ? other : reads, accesses: dual ? reads + other : reads };
        const design = lab(ports, placed(dual ? `reads = ${reads}; writes = ${other}` : `accesses = ${reads}`));
        const cells = placements(figure(design, 'Lab.fabric.memories_needed'), rows, limits);
        expect(cells.filter(({ memory }) => memory === NONE)).toEqual([]);
        const most = (...moments) => {
          const keys = cells.flatMap((cell) => moments.map((moment) => `${cell.memory} ${cell[moment]}`));
          return Math.max(0, ...keys.map((key) => keys.filter((each) => each === key).length));
        };
        expect(most('slot')).toBeLessThanOrEqual(limits.writes);
        expect(most('departure')).toBeLessThanOrEqual(limits.reads);
        expect(most('slot', 'departure')).toBeLessThanOrEqual(limits.accesses);
      }),
      { numRuns: 40 },
    );
  });

  test.each([
    ['accesses = 2', 8, 2],
    ['reads = 1', 8, 2],
    ['accesses = 4', 4, 4],
  ])('with %s a permutation uses %i memories, %i times a slot', async (body, used, peak) => {
    const result = await point(lab(8, placed(body)) + trial('constant { load = 1; pattern = permutation }', 200));
    expect(['memories_used', 'peak_accesses'].map((name) => result.value(`Lab.fabric.${name}`))).toEqual([used, peak]);
  });

  test('slow_parallel_memories, and the loss that follows', async () => {
    const design = (time) => lab(8, placed('accesses = 4', `access_time = ${time}`));
    expectBoundary('slow_parallel_memories', design('12.8 ns'), design('12.9 ns'));
    const result = await point(design('25.6 ns') + trial('constant { load = 1; pattern = permutation }', 2000));
    expectWithin(result.figures['Lab.ceiling'].value, 50e9, 1e-9);
    expectWithin(result.value('Lab.throughput'), 5 / 8, 0.01);
  });

  test('memory_ports_conflict', () => {
    expectBoundary('memory_ports_conflict', lab(4, placed('reads = 2')), lab(4, placed('reads = 2; accesses = 2')));
  });
});

describe('the horizon', () => {
  test('drops the cells that would wait longer, and no others', () => {
    const rig = new Rig(lab(4, 'parallel_memory { horizon = 3 slots }'));
    expect(rig.play([[0, 0, 0, 0]]).map(({ departure }) => departure)).toEqual([1, 2, 3]);
    expect(rig.dropped).toBe(1);
  });

  test('loses as much as an output-queued switch with that buffer, and so does a buffer', async () => {
    const load = trial('bursty { load = 0.9; burst = 8 }', 5000);
    const buffer = 'egress = { buffer = 16 cells }';
    const ideal = await point(lab(8, 'output_queued', buffer) + load);
    const near = await point(lab(8, 'parallel_memory { horizon = 16 slots }') + load);
    const small = await point(lab(8, 'parallel_memory { placement = pipelined }', buffer) + load);
    expect(ideal.value('Lab.loss')).toBeGreaterThan(0.1);
    expect([near.value('Lab.fabric.horizon_drops'), small.value('Lab.egress.loss')]).toEqual([
      ideal.value('Lab.loss'),
      ideal.value('Lab.loss'),
    ]);
    expect([near, small].map((result) => result.value('Lab.fabric.emulation_misses'))).toEqual([0, 0]);
  });

  test('header_without_horizon', () => {
    const design = (more) => lab(4, `parallel_memory { header = 13 bit; ${more} }`);
    expectBoundary('header_without_horizon', design('horizon = 8 slots'), design(''));
  });
});

test('the shadow switch sees a failure, and the cells that leave early after it', async () => {
  const run = (memories) => point(lab(8, bank(memories)) + trial('bernoulli { load = 0.9 }', 10_000));
  const [enough, short] = [await run(23), await run(15)];
  expect(enough.value('Lab.fabric.emulation_misses')).toBe(0);
  expectWithin(enough.slots('Lab.fabric.emulation_lag'), 1, 1e-9);
  expectWithin(enough.value('Lab.fabric.mean_accesses'), (2 * 8 * 0.9) / 23, 0.01);
  expect(enough.value('Lab.fabric.peak_accesses')).toBe(1);
  expect(short.value('Lab.fabric.placement_failures')).toBe(short.value('Lab.loss'));
  expect(short.value('Lab.fabric.emulation_misses')).toBeGreaterThan(2 * short.value('Lab.loss'));
});

describe('placement_may_break_sla', () => {
  const design = (memories, loss) =>
    lab(8, bank(memories, 'emulation = best_effort'), `group G { from = 0; to = 1; sla = { max_loss = ${loss} } }`);

  test('begins below the proven number', () => {
    expect(expectBoundary('placement_may_break_sla', design(23, 1e-6), design(22, 1e-6)).severity).toBe('warning');
    expect(rulesOf(design(22, '100%'))).toEqual([]);
  });

  test('is an error where the loss is certain', () => {
    const designs = [design(18, 0), design(17, 0), design(12, '25%'), design(12, '24%')];
    expect(designs.map((each) => finding(each, 'placement_may_break_sla').severity)).toEqual([
      'warning',
      'error',
      'warning',
      'error',
    ]);
  });
});
