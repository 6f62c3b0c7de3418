import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrivalTraces } from '../../../support/arrivals.js';
import { expectBoundary, expectNear, figure, lab, point, rulesOf } from '../../../support/designs.js';
import { crossbar, RESERVING, saturate } from '../../../support/matchers.js';
import { Rig } from '../../../support/rig.js';

const group = (name, from, to, guarantee) =>
  `group ${name} { from = ${from}; to = ${to}; ${guarantee ? `sla = { guarantee = ${guarantee} }` : ''} }\n`;
const INPUTS = [0, 1, 2, 3];
const CONTENDERS = `for i in 0..3 { ${group('Flow[i]', 'i', 0, '(i + 1) * 1 Gbps')} }\n`;
const SIDE = `for i in 0..3 { for j in 1..3 { ${group('Side[i][j]', 'i', 'j', '500 Mbps')} } }`;
const contenders = INPUTS.map((input) => ({ input, output: 0, group: input }));

const thesisTest = (scheduler, slots) =>
  point(`${lab(4, crossbar(scheduler, 'fairness_window = 250 slots'), CONTENDERS + SIDE)}
    experiment Shares on Lab {
      traffic Heavy: bernoulli { group = Flow; load = 0.85 }
      traffic Light: bernoulli { group = Side; load = 0.05 }
      run = ${slots} slots; warmup = 0%; seeds = 20
    }`);

describe("the thesis's test of four reservations of one output", () => {
  test.each([
    ['icbfs', 750, [10, 20, 30, 40], 1],
    ['ipcbfs', 750, [10, 20, 30, 40], 1],
    ['wpim', 750, [13, 26, 28, 32], 3],
    ['wislip', 750, [15, 18, 27, 40], 3],
    ['wctr', 1000, [10, 20, 30, 40], 2],
  ])('after %s has run %i slots, the shares are %j percent', async (scheduler, slots, shares, margin) => {
    const result = await thesisTest(scheduler, slots);
    for (const input of INPUTS) expectNear(result.value(`Flow[${input}].rate`) / 1e8, shares[input], margin);
  });

  test('iDRR gives 13, 26, 40 and 20 percent to queues that are full from the start', () => {
    expect(saturate(new Rig(lab(4, crossbar('idrr'), CONTENDERS)), contenders, 750)).toEqual([100, 200, 300, 150]);
  });

  test('iCBFS has the least fairness index by far', async () => {
    const index = async (scheduler) => (await thesisTest(scheduler, 1000)).slots('Lab.fabric.fairness_index');
    const own = await index('icbfs');
    for (const rival of ['wpim', 'wislip', 'idrr', 'wctr', 'islip'])
      expect(await index(rival)).toBeGreaterThan(5 * own);
  });
});

test('the fairness index is the widest gap in cells sent over share', async () => {
  // iSLIP gives each input 25 cells of 100. From the second window on all four are backlogged throughout.
  const result = await point(`${lab(4, crossbar('islip', 'fairness_window = 100 slots'), CONTENDERS)}
    experiment Even on Lab { traffic All: constant { group = Flow; load = 1 }; run = 1000 slots }`);
  expectNear(result.slots('Lab.fabric.fairness_index'), 25 / 0.1 - 24 / 0.4, 1e-6);
});

describe.each(RESERVING)('%s', (scheduler) => {
  test('gives full queues of one output their guarantees, whatever they are', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 15, max: 2500 }), { minLength: 4, maxLength: 4 }), (megabits) => {
        const groups = megabits.map((rate, input) => group(`Flow${input}`, input, 0, `${rate} Mbps`)).join('');
        const sent = saturate(new Rig(lab(5, crossbar(scheduler), groups)), [...contenders, [4, 0]], 10_000);
        // The turn-taking schedulers may be up to one turn of ten short when the run ends.
        const kept = ['idrr', 'wislip'].includes(scheduler) ? 0.9 : 1;
        megabits.forEach((rate, input) => expect(sent[input]).toBeGreaterThanOrEqual(kept * rate - 1));
        expect(sent[4]).toBeGreaterThan(0);
      }),
      { numRuns: 5 },
    );
  });

  test.each([
    ['speedup = 1', '10 Gbps'],
    ['speedup = 2', '10 Gbps'],
    ['speedup = 1', '[5 Gbps, 10 Gbps, 10 Gbps, 10 Gbps]'],
  ])('at %s and rate %s shields a group from floods, one of them in its own port pair', async (speedup, rate) => {
    const groups = group('Gold', 1, 0, '4 Gbps') + group('Flood', '1..3', 0);
    const result =
      await point(`${lab(4, crossbar(scheduler, speedup), groups).replace('rate = 10 Gbps', `rate = ${rate}`)}
      experiment Overload on Lab {
        traffic Paid: bernoulli { group = Gold; load = 0.4 }
        traffic Free: bernoulli { group = Flood; load = 0.55 }
        run = 50_000 slots
      }`);
    expect(result.value('Lab.sla_misses')).toBe(0);
    expect(result.value('Flood.rate')).toBeGreaterThan(0.9e9);
  });

  test('leaves best effort a trickle of an output that is sold out', () => {
    const rig = new Rig(lab(2, crossbar(scheduler), group('Gold', 0, 0, '10 Gbps')));
    const [gold, bestEffort] = saturate(rig, [{ input: 0, output: 0, group: 0 }, [1, 0]], 10_000);
    expect(gold).toBeGreaterThan(9900);
    expect(bestEffort).toBeGreaterThan(0);
  });

  test('enforces guarantees, and needs virtual output queues', () => {
    expect(rulesOf(lab(4, crossbar(scheduler)))).toEqual([]);
    expect(rulesOf(lab(4, crossbar(scheduler), CONTENDERS))).not.toContain('unenforced_sla');
    expectBoundary('scheduler_needs_voq', lab(4, crossbar(scheduler)), lab(4, crossbar(scheduler, 'queues = fifo')));
  });
});

test('without groups, WiSLIP is iSLIP', () => {
  fc.assert(
    fc.property(arrivalTraces([2, 5, 33]), ({ ports, rows }) => {
      const play = (scheduler) => new Rig(lab(ports, crossbar(scheduler))).play(rows);
      expect(play('wislip')).toEqual(play('islip'));
    }),
    { numRuns: 20 },
  );
});

test.each([
  ['min_quota = 5 slots', [10, 20, 30, 15]],
  ['min_quota = 5 slots; min_reservation = 2.5%', [20, 40, 15, 0]],
  ['min_quota = 5 slots; quotas = dynamic', [10, 20, 25, 20]],
])('with %s, 75 slots of iDRR serve %j cells', (quotas, cells) => {
  expect(saturate(new Rig(lab(4, crossbar(`idrr { ${quotas} }`), CONTENDERS)), contenders, 75)).toEqual(cells);
});

describe('rules', () => {
  test.each(['icbfs', 'ipcbfs', 'wpim', 'wctr'])(
    'short_frame: %s needs 10,000 slots for 10 Mbps of 100 Gbps',
    (name) => {
      const framed = (slots) =>
        lab(4, crossbar(`${name} { frame = ${slots} slots }`), group('Thin', 0, 0, '10 Mbps')).replace(
          '10 Gbps',
          '100 Gbps',
        );
      const { message } = expectBoundary('short_frame', framed(10_000), framed(9999));
      expect(message).toBe(
        'a frame of 9,999 slots holds only 0.9999 of a cell for Thin, whose 10 Mbps need 10,000 slots',
      );
      expect(figure(framed(1), 'Lab.fabric.scheduler.frame_needed')).toBe(10_000);
    },
  );

  test.each(['wpim', 'wctr', 'wislip', 'idrr'])('frame_fairness: %s with guarantees', (name) => {
    expectBoundary('frame_fairness', lab(4, crossbar(name), group('Free', 0, 0)), lab(4, crossbar(name), CONTENDERS));
  });

  test('guarantee_split_evenly begins with a second ingress', () => {
    const from = (ports) => lab(4, crossbar('icbfs'), group('Wide', ports, 0, '2 Gbps'));
    expect(expectBoundary('guarantee_split_evenly', from('0'), from('0..1')).message).toContain(
      '1 Gbps at each of the 2',
    );
  });

  test('unused_min_reservation', () => {
    const quotas = (mode) => lab(4, crossbar(`icbfs { min_reservation = 1%; quotas = ${mode} }`), CONTENDERS);
    expectBoundary('unused_min_reservation', quotas('static'), quotas('dynamic'));
  });
});
