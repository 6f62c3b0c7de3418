import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Histogram } from '../../../simulator/core/histogram.js';
import { sum } from '../../../simulator/description/compare.js';
import { runPoint } from '../../../simulator/run/point.js';
import { record } from '../../../simulator/run/recording.js';
import { chip } from '../../support/chips.js';
import { analysisOf, expectWithin, lab, point, trial } from '../../support/designs.js';

const pointOf = (text) => analysisOf(text).design.experiments[0].points[0];
const track = ({ tracks }, part, name) => tracks.find((each) => each.part === part && each.name === name);
const alone = (memory, load = 0.5) =>
  `memory M: ${memory}\nexperiment Trial on M { traffic Load: poisson { load = ${load} }; run = 2000 requests }`;

describe('the history', () => {
  test.each([25, 100, 1000, 300_001])('of %i slots adds up to the account', async (slots) => {
    const { history, run } = await point(lab(2, 'output_queued') + trial('bernoulli { load = 0.7 }', slots));
    const { times, flow, backlogs } = history;
    expect(times).toHaveLength(Math.min(slots, 64));
    expectWithin(times.at(-1), run.length, 1e-5);
    const total = (rates) => sum(rates.map((rate, index) => rate * (times[index] - (times[index - 1] ?? 0))));
    expectWithin(total(flow.delivered), run.account.delivered, 1e-4);
    expect(sum(Object.values(backlogs).map((cells) => cells.at(-1)))).toBe(run.account.inFlight);
  });

  test('shows when a group starts to send', async () => {
    const { history } = await point(
      lab(2, 'output_queued', 'group Idle { from = 1; to = 0 }; group Late { from = 0; to = 1 }') +
        trial('constant { group = Late; load = 0.5; start = 3200 slots }', 6400),
    );
    expect(history.rates).toEqual({ Late: [...Array(32).fill(0), ...Array(32).fill(5e9)] });
  });

  test('of a run that takes years has points after a few thousand slots', () => {
    const endless = pointOf(lab(2, 'output_queued') + trial('bernoulli { load = 0.5 }', 1e12));
    let done;
    const stopAtThirdPoint = (share, history) => {
      done = share;
      if (history().times.length === 3) throw new Error('seen');
    };
    expect(() => runPoint(endless, stopAtThirdPoint)).toThrow('seen');
    expect(done * 1e12).toBeLessThan(13_000);
  });
});

describe('the distribution of delays', () => {
  test('has exact shares, from the least value to the greatest', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(2000), { minLength: 1, maxLength: 200 }), (values) => {
        const histogram = new Histogram();
        for (const value of values) histogram.record(value);
        const tail = histogram.tail();
        expect([tail[0][0], tail.at(-1)[0]]).toEqual([Math.min(...values), Math.max(...values)]);
        for (const [least, share] of tail)
          expect(share).toBe(values.filter((value) => value >= least).length / values.length);
      }),
    );
  });

  test('agrees with the percentile', async () => {
    const result = await point(lab(8, 'output_queued') + trial('bernoulli { load = 0.9 }', 5000));
    for (const [delay, share] of result.distributions.Lab)
      expect(share > 0.01).toBe(delay <= result.value('Lab.delay_p99'));
  });
});

describe('the bottleneck', () => {
  const small = 'ingress = { buffer = 8 cells }';
  const slow = 'sram { latency = 50 ns }';
  test.each([
    [undefined, 'crossbar', '', 0.3],
    ['Lab.ports', 'output_queued', '', 0.97],
    ['Lab.fabric', 'crossbar { queues = fifo }', '', 0.9],
    ['Lab.fabric', 'crossbar { queues = fifo }', small, 0.9],
    ['Lab.fabric', 'knockout { accepts = 1 }', '', 0.5],
    ['Lab.fabric', 'shared_memory { buffer = 6 cells }', '', 0.8],
    ['Lab.egress', 'output_queued', 'egress = { buffer = 2 cells }', 0.8],
    ['Lab.lookup', 'crossbar', `lookup = { memory = ${slow} }`, 0.9],
    ['Lab.ingress', 'crossbar', `ingress = { buffer = 8 cells; memory = ${slow} }`, 0.9],
    ['Lab.egress', 'output_queued', `egress = { buffer = 8 cells; memory = ${slow} }`, 0.9],
  ])('is %s with %s %s at load %d', async (part, fabric, more, load) => {
    const { bottleneck } = await point(lab(4, fabric, more) + trial(`bernoulli { load = ${load} }`, 4000));
    expect(bottleneck?.part.replace(/\.memory$/, '')).toBe(part);
  });

  test('is the overloaded link, though the cells are lost at the ingress', async () => {
    const groups = 'group A { from = 0; to = 3 }; group B { from = 1; to = 3 }';
    const result = await point(
      lab(4, 'crossbar', `${small}; ${groups}`) + trial('constant { group = [A, B]; load = 1 }', 500),
    );
    expect(result.value('Lab.ingress.loss')).toBeGreaterThan(0.4);
    expect(result.bottleneck).toEqual({ part: 'Lab.ports', reason: 'egress port 3 is offered 200% of its rate' });
  });
});

describe('the timeline', () => {
  const design = lab(4, 'crossbar') + trial('bernoulli { load = 0.95 }', 1000);

  test('shows matchings that take their cells from the queues that it shows', () => {
    const recording = record(pointOf(design), { stride: 1 });
    expect(recording).toMatchObject({ from: 100, steps: 64, noun: 'slot' });
    const queues = track(recording, 'Lab.fabric', 'cells that the scheduler sees').frames;
    const waiting = track(recording, 'Lab.ingress', 'cells waiting').frames;
    const matchings = track(recording, 'Lab.fabric', 'cells that crossed').frames;
    expect(matchings.flat().length / 2).toBeGreaterThan(200);
    for (let step = 1; step < 64; step++) {
      const [inputs, outputs] = [0, 1].map((side) => matchings[step].filter((_, index) => index % 2 === side));
      expect([new Set(inputs).size, new Set(outputs).size]).toEqual([inputs.length, inputs.length]);
      for (let input = 0; input < 4; input++) {
        const arrivals = [0, 1, 2, 3].map((output) => {
          const sent = Number(outputs[inputs.indexOf(input)] === output);
          return queues[step][4 * input + output] - queues[step - 1][4 * input + output] + sent;
        });
        expect(Math.min(...arrivals) >= 0 && sum(arrivals) <= 1).toBe(true);
        expect(sum(queues[step].slice(4 * input, 4 * input + 4))).toBe(waiting[step][input]);
      }
    }
  });

  test('is of the run that was measured, and stays inside it', async () => {
    const last = record(pointOf(design), { from: 5000, stride: 4 });
    expect(last.from + 63 * 4).toBe(999);
    expect(sum(track(last, 'Lab', 'cells inside').frames.at(-1))).toBe((await point(design)).run.account.inFlight);
    expect(record(pointOf(design), { from: -5, stride: 1024 })).toMatchObject({ from: 0, steps: 1 });
  });

  test('moves an access through one stage of a pipeline in each cycle', () => {
    const text = alone('sram { latency = 4 ns; clock = 1 GHz }').replace('poisson', 'bernoulli');
    const recording = record(pointOf(text), { stride: 1 });
    const { frames } = track(recording, 'M', 'pipeline stages');
    expect(frames.slice(1).map((frame) => frame.slice(1))).toEqual(
      frames.slice(0, -1).map((frame) => frame.slice(0, 3)),
    );
    expect(frames.map(sum)).toEqual(track(recording, 'M', 'requests inside').frames.flat());
  });

  test.each(['stacked_dram { vaults = 8 }', 'virtual_pipeline { banks = 16 }'])(
    'has the banks of %s as busy as its utilization says',
    async (memory) => {
      const { frames, rows } = track(record(pointOf(alone(memory)), { stride: 55 }), 'M', 'busy banks');
      expect(rows.length).toBeLessThanOrEqual(16);
      expectWithin(sum(frames.flat()) / frames.length / 16, (await point(alone(memory))).value('M.utilization'), 0.1);
    },
  );

  test.each([
    [alone('dram'), 'M', 'busy banks'],
    [alone('qos_dram'), 'M', 'busy banks'],
    [chip() + trial('bernoulli { load = 0.3 }', 300), 'Lab.fabric', 'outputs sending'],
    [alone('pipelined_index', 0.2).replace('memory M', 'index M'), 'M', 'pipeline stages'],
    [alone('randomized_dram').replace('memory M', 'counters M'), 'M', 'requests inside'],
    [lab(4, 'parallel_memory') + trial('bernoulli { load = 0.9 }', 500), 'Lab.fabric', 'accesses'],
    [
      lab(4, 'parallel_memory { placement = pipelined }') + trial('bernoulli { load = 0.9 }', 500),
      'Lab.fabric',
      'accesses',
    ],
  ])('has something going on in %s', (text, part, name) => {
    const { frames } = track(record(pointOf(text), { stride: 3 }), part, name);
    expect(new Set(frames.map(String)).size).toBeGreaterThan(2);
  });

  test('shows the credits of a circuit that is held back running out, and those of another not', () => {
    const recording = record(pointOf(readFileSync('examples/innocent-circuit.switch', 'utf8')), { stride: 1 });
    const { rows, frames } = track(recording, 'Chain', 'credits at the sender');
    const least = (row) => Math.min(...frames.map((frame) => frame[rows.indexOf(row)]));
    expect(least('Hog on Trunk[1]')).toBe(0);
    expect(least('Innocent on Trunk[1]')).toBeGreaterThan(0);
    expect(track(recording, 'Chain', 'cells on each link').rows).toEqual(['Trunk[0]', 'Trunk[1]']);
  });

  test('calls a step a cycle only if it is one', () => {
    const nouns = ['sram', 'dram', 'stacked_dram'].map((memory) => record(pointOf(alone(memory)), { stride: 1 }).noun);
    expect(nouns).toEqual(['cycle', 'tick', 'tick']);
  });

  test('keeps the busiest rows of a large part', () => {
    const text =
      lab(100, 'output_queued', 'group A { from = [0, 1]; to = 77 }') + trial('constant { group = A; load = 1 }', 100);
    const { rows, of, frames } = track(record(pointOf(text), { from: 0, stride: 1 }), 'Lab.egress', 'cells waiting');
    expect([rows.length, of, rows.at(-1), frames[9].at(-1)]).toEqual([32, 100, 'port 77', 10]);
  });
});
