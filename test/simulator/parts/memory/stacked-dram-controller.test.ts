import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { instantiate } from '../../../../simulator/catalogue.js';
import { Random } from '../../../../simulator/core/random.js';
import { Cube } from '../../../../simulator/parts/memory/stacked-dram/cube.js';
import { shapeOf } from '../../../../simulator/parts/memory/stacked-dram/properties.js';
import { newRun } from '../../../../simulator/run/single-run.js';
import { analysisOf, expectNear, expectWithin, lab, point, trial } from '../../../support/designs.js';

// With an access of 1 s, times and rates are in the units of the references.
const table = (body) => `memory Table: stacked_dram { latency = 1 s; ${body} }\n`;
const alone = (traffic, body, requests = 300_000) =>
  point(`${table(body)} experiment E on Table { traffic T: ${traffic}; run = ${requests} requests }`);

describe('recomputed references', () => {
  test.each([
    ['least_busy', [1, 1, 1.305]],
    ['first_idle', [1.245, 1.286, 1.387]],
    ['random_start', [1.053, 1.111, 1.355]],
  ])('the time inside with %s', async (dispatch, delays) => {
    for (const [index, load] of [0.25, 0.5, 1.2].entries()) {
      const result = await alone(`poisson { load = ${load} }`, `dispatch = ${dispatch}`, load > 1 ? 1e6 : 2e5);
      expectWithin(result.value('Table.delay'), delays[index], 0.02);
    }
  });

  const following = (vaults, quiesce, threshold = 500) =>
    `replication = { vaults = ${vaults}; threshold = ${threshold} requests; copy_time = 10 s; quiesce = ${quiesce} }`;

  test.each([
    ['', 37.7, undefined],
    [following(4, 'drain'), 42.3, 1],
    [following(8, 'drain'), 47, 1],
    [following(16, 'drain'), 48, 1],
    ...[4, 8, 16].map((vaults) => [following(vaults, 'wait'), 37.7, 0]),
  ])('a skewed load with { %s } gets %d', async (replication, rate, copies) => {
    const result = await alone(
      'poisson { load = 1.5; pattern = skewed { shares = [0.85, 0.07, 0.06, 0.02] } }',
      `banks = 4; interleaving = [1, 1, 1, 1]; capacity = 200 requests; dispatch = first_idle; ${replication}`,
    );
    expectWithin(result.value('Table.request_rate'), rate, 0.02);
    expect(result.metrics['Table.replication.copies']?.value).toBe(copies);
  });

  test.each([
    ['', 32],
    [following(16, 'drain', 800), 38.4],
  ])('one partition with { %s } serves %d', async (replication, rate) => {
    const result = await alone('poisson { load = 2; pattern = hotspot { share = 100% } }', replication);
    expectWithin(result.value('Table.request_rate'), rate, 0.02);
  });
});

describe('dispatch, polling and errors', () => {
  test('first_idle packs the low vaults, and rotating uses all alike', async () => {
    const use = async (dispatch) =>
      (await alone('poisson { load = 0.25 }', `dispatch = ${dispatch}`, 100_000)).curves['Table.vault_use'].points;
    const [packed, spread] = [await use('first_idle'), await use('rotating')];
    expect(packed[0][1]).toBeGreaterThan(0.7);
    expect(packed[31][1]).toBeLessThan(0.001);
    expectWithin(spread[31][1], spread[0][1], 0.1);
  });

  test('a lone saturated bank stands idle until the next poll', async () => {
    const result = await alone('poisson { load = 2 }', 'vaults = 1; banks = 1; poll = 0.5 s', 200_000);
    const polls = 1 / (1 - Math.exp(-0.5));
    expectWithin(result.value('Table.polls'), polls, 0.01);
    expectWithin(result.value('Table.request_rate'), 1 / (0.5 * polls), 0.01);
    expect(result.value('Table.reordered')).toBe(0);
  });

  test('a very short poll is as good as none', async () => {
    const result = await alone('poisson { load = 2 }', 'poll = 1 ps', 100_000);
    expectWithin(result.value('Table.request_rate'), 44.405, 0.01);
  });

  test('alone, a failed access is lost', async () => {
    const result = await alone('poisson { load = 0.5 }', 'error_rate = 10%', 100_000);
    expectWithin(result.value('Table.errors'), 0.1, 0.04);
    expect(result.value('Table.loss')).toBeCloseTo(result.value('Table.errors'), 3);
  });

  test.each(['lookup', 'ingress', 'egress'])('as the %s memory it is tried again', async (stage) => {
    const design = lab(4, 'crossbar', `${stage} = { memory = stacked_dram { error_rate = 30% } }`);
    const result = await point(design + trial('bernoulli { load = 0.5 }', 10_000));
    expectWithin(result.value(`Lab.${stage}.memory.errors`), 0.3, 0.04);
    expectWithin(result.value('Lab.throughput'), 0.5, 0.02);
    expect(result.value('Lab.loss')).toBe(0);
  });
});

/** The running parts of a memory, fed by hand. */
function started(body, waits = false) {
  const self = instantiate(analysisOf(table(body)).design.parts[0]);
  const [run, done] = [newRun(1), []];
  const cube = new Cube(shapeOf(self), {
    self,
    model: self.model,
    run,
    client: { waits, completed: (tag) => done.push(tag) },
  });
  const replicator = self.values.replication?.model.start(run, cube, cube.layout);
  const updater = self.values.update?.model.start(run, cube, replicator);
  const contents = () => Array.from(cube.vaults.serving, (_, place) => cube.layout.contentOf(place)).join('');
  return { cube, replicator, updater, done, contents };
}

test('as a packet buffer, only the bank that holds an address serves it', () => {
  const { cube } = started('', true);
  for (const address of [5, 5, 5 + 64, 6]) cube.request(0, address);
  expect([cube.vaults.busyPlaces, cube.waiting.total]).toEqual([2, 2]);
});

describe('replication', () => {
  const THREE = 'vaults = 3; banks = 3; interleaving = [1, 1, 1]';

  function contentsAfter(steps, windows) {
    const { cube, contents } = started(`${THREE}; replication = { window = 6 requests; copy_time = 1 s; ${steps} }`);
    return windows.map((window) => {
      for (const partition of window) cube.request(0, Number(partition));
      cube.advanceTo(cube.now + 1000);
      return contents();
    });
  }

  test('takes each decision of the patent', () => {
    const windows = ['000111', '000012', '000022', '222220', '001122', '001122'];
    expect(contentsAfter('vaults = 2; threshold = 3 requests', windows)).toEqual([
      '012012012',
      '002002012',
      '002002012',
      '022022012',
      '012012012',
      '012012012',
    ]);
  });

  test('grows by its steps', () => {
    const steps = 'vaults = [1, 2]; threshold = [3 requests, 5 requests]';
    expect(contentsAfter(steps, ['000011', '000000', '000011'])).toEqual(['010012012', '010010012', '010010012']);
  });

  test('a hot spot that moves every window leaves it copying and undoing', async () => {
    const result = await alone(
      'poisson { load = 0.8; pattern = moving_hotspot { share = 100%; dwell = 1000 requests } }',
      'replication = { copy_time = 1 s; quiesce = drain }',
      100_000,
    );
    expect(result.value('Table.replication.resets')).toBeGreaterThan(5);
    expect(result.value('Table.replication.locked')).toBeGreaterThan(0.02);
    expect(result.value('Table.replication.adaptation_time')).toBeGreaterThan(16 * 2 + 16);
  });

  test('a hot spot that moves to the cold partition does worse than without it', async () => {
    const traffic =
      'poisson { load = 0.9; pattern = moving_hotspot { share = 100%; dwell = 2000 requests; route = [0, 1] } }';
    const loss = async (body) => (await alone(traffic, body, 100_000)).value('Table.loss');
    expect(await loss('')).toBeLessThan(0.001);
    expect(await loss('replication = { vaults = 24; copy_time = 0.1 s; quiesce = drain }')).toBeGreaterThan(0.05);
  });
});

describe('table update', () => {
  test('holds reads for the writes and the copies, and loses what does not fit', async () => {
    const result = await alone('poisson { load = 0.25 }', 'update = { period = 500 s; entries = 10; copy_time = 2 s }');
    const outage = result.value('Table.update.outage');
    // The last of about 8 accesses under way ends after 1 + 1/2 + … + 1/8 = 2.7 of their mean.
    expectNear(outage, 10 + 31 * 2 + 2.7, 0.5);
    expectWithin(result.value('Table.update.outage_share'), outage / 500, 0.03);
    expectWithin(result.value('Table.loss'), (8 * outage - 100) / (8 * 500), 0.05);
  });

  test('a batch that comes before the last has ended gets an error', async () => {
    const result = await alone('poisson { load = 0.01 }', 'update = { period = 20 s; write_time = 0.8 s }', 10_000);
    expectWithin(result.value('Table.update.refused'), 0.5, 0.01);
  });
});

test('every controller keeps its invariants', () => {
  const cases = fc.record({
    vaults: fc.constantFrom(2, 3, 5, 34),
    banks: fc.integer({ min: 2, max: 4 }),
    dispatch: fc.constantFrom('least_busy', 'first_idle', 'rotating', 'random_start'),
    poll: fc.constantFrom(0, 0, 0.3),
    quiesce: fc.constantFrom('wait', 'drain'),
    updates: fc.boolean(),
    lending: fc.nat(40),
    load: fc.constantFrom(0.3, 1.5),
    seed: fc.nat(),
  });
  let [copies, resets, updated] = [0, 0, 0];
  fc.assert(
    fc.property(cases, ({ vaults, banks, dispatch, poll, quiesce, updates, load, seed, ...rest }) => {
      const lending = 1 + (rest.lending % (vaults - 1));
      const capacity = 2 * vaults * banks;
      const { cube, replicator, updater, done, contents } = started(`
        vaults = ${vaults}; banks = ${banks}; interleaving = [${[1, 0.8, 0.6, 0.5].slice(0, banks)}]
        capacity = ${capacity} requests; dispatch = ${dispatch}; poll = ${poll} s
        replication = { window = 20 requests; vaults = ${lending}; copy_time = 0.2 s; quiesce = ${quiesce}; poll = ${poll} s }
        ${updates ? `update = { period = 90 s; write_time = 0.1 s; poll = ${poll} s }` : ''}`);
      const { layout, waiting } = cube;
      const { serving, busy } = cube.vaults;
      const [initial, random, faults] = [contents(), new Random(seed), new Set()];
      const must = (holds, what) => holds || faults.add(what);
      const free = (partition) =>
        [...serving.keys()].filter(
          (place) =>
            serving[place] < 0 && layout.contentOf(place) === partition && layout.isOpen(Math.floor(place / banks)),
        );
      const queued = Array.from({ length: banks }, () => []);
      const [logStart, occupy] = [cube.logStart.bind(cube), cube.vaults.occupy.bind(cube.vaults)];
      cube.logStart = (request) => {
        const place = serving.indexOf(request);
        must(place === serving.lastIndexOf(request), 'one bank for a request');
        must(
          queued[layout.contentOf(place)].shift() === cube.requests.tag.of[request],
          'in order, where its partition is',
        );
        must(layout.isOpen(Math.floor(place / banks)) && !cube.paused, 'no start under a lock');
        logStart(request);
      };
      cube.vaults.occupy = (vault, place, ...more) => {
        const places = free(layout.contentOf(place));
        must(places.includes(place), 'one access in a bank');
        const fewest = Math.min(...places.map((each) => busy.count[Math.floor(each / banks)]));
        if (dispatch === 'least_busy') must(busy.count[vault] === fewest, 'the least busy vault');
        if (dispatch === 'first_idle') must(place === places[0], 'the first idle bank');
        occupy(vault, place, ...more);
      };
      let accepted = 0;
      for (let tag = 0; tag < 600; tag++) {
        cube.advanceTo(cube.now + random.exponential() / (load * vaults));
        const partition = tag % 200 < 140 ? Math.floor(tag / 70) % banks : random.below(banks);
        queued[partition].push(tag);
        if (cube.request(tag, partition)) accepted++;
        else queued[partition].pop();
        must(cube.held <= capacity && accepted === done.length + cube.held, 'the account');
        must(
          poll > 0 || cube.paused || waiting.length[partition] === 0 || free(partition).length === 0,
          'no needless wait',
        );
        const now = contents();
        must(now.slice(lending * banks) === initial.slice(lending * banks), 'the upper vaults stay');
        must(new Set([...now].filter((each, place) => each !== initial[place])).size <= 1, 'one partition replicated');
      }
      for (let round = 0; round < 3; round++) {
        for (let tag = 0; tag < 20; tag++) replicator.count(tag % banks);
        cube.advanceTo(cube.now + 1000);
      }
      while (cube.paused) cube.advanceTo(cube.now + 1);
      expect([...faults]).toEqual([]);
      expect([contents(), done.length, cube.vaults.busyPlaces, replicator.locked.count[0]]).toEqual([
        initial,
        accepted,
        0,
        0,
      ]);
      if (updater) expect([...new Set(updater.versions)]).toEqual([updater.finished]);
      [copies, resets, updated] = [
        copies + replicator.copies,
        resets + replicator.resets,
        updated + (updater?.finished ?? 0),
      ];
    }),
    { numRuns: 60 },
  );
  expect(Math.min(copies, resets, updated)).toBeGreaterThan(20);
});
