import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectBoundary, expectNear, figure, lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const GROUPS = 'group Gold { from = 0; to = 0; class = 0 }\ngroup Bulk { from = 1..3; to = 0; class = 1 }';
const flood = (size = '') => `experiment Trial on Lab {
  traffic Urgent: bernoulli { group = Gold; load = 0.2; ${size} }
  traffic Flood: bernoulli { group = Bulk; load = 0.9; ${size} }
  run = 3000 slots }`;
const DISCARDING = 'buffer = 64 cells; admission = selective_discard';

describe('selective_discard', () => {
  /** The groups of the cells that leave a port so slow that all arrive while it sends the first. */
  function survivors(arrivals) {
    const groups = [0, 1, 2, 2].map(
      (level, index) => `group G${index} { from = ${index + 1}; to = 0; class = ${level} }`,
    );
    const rig =
      new Rig(`switch Lab { ports = 5; rate = [1 Gbps, 50 Gbps, 50 Gbps, 50 Gbps, 50 Gbps]; fabric = output_queued
      egress = { buffer = 20 cells; admission = selective_discard { alpha = 0.5 } }\n${groups.join('\n')} }`);
    const rows = [...`0${arrivals}`].map(Number).map((group) => [...Array(group + 1).fill(null), { output: 0, group }]);
    return rig
      .play(rows)
      .slice(1)
      .map(({ group }) => group)
      .join('');
  }

  test.each([
    ['below the threshold nothing goes', '0111122333', '0111122333'],
    ['the longest of the lowest class goes, whole', '01111232330', '01111220'],
    ['the head of the queue stays', '31111223330', '31111220'],
    ['a cell pushes out no higher class', '01111111112', '01111111112'],
    ['class 0 is spared', '000000000000', '000000000000'],
  ])('%s', (_, arrivals, left) => expect(survivors(arrivals)).toBe(left));

  test.each([
    ['a FIFO egress', 'output_queued', `egress = { ${DISCARDING} }`],
    ['a scheduled egress', 'output_queued', `egress = { ${DISCARDING}; scheduler = wfq }`],
    ['a shared memory', `shared_memory { ${DISCARDING} }`, ''],
    ['an egress with a manager', 'output_queued', `egress = { ${DISCARDING}; manager = muqpro { clock = 2 GHz } }`],
    ['a module array, which can only refuse', 'multibuffer { admission = selective_discard { alpha = 0.3 } }', ''],
  ])('in %s it keeps class 0 from loss and the link busy', async (_, fabric, more) => {
    const { value } = await point(lab(4, fabric, `${more}\n${GROUPS}`) + flood());
    expect(value('Gold.loss')).toBe(0);
    expectNear(value('Lab.throughput'), 0.25, 0.005);
  });

  test('without it class 0 loses cells', async () => {
    const { value } = await point(lab(4, 'output_queued', `egress = { buffer = 64 cells }\n${GROUPS}`) + flood());
    expect(value('Gold.loss')).toBeGreaterThan(0.1);
  });

  test.each(['voq', 'fifo'])('at the ingress of a crossbar with %s queues it spares class 0', async (queues) => {
    const groups = 'group Gold { from = 0..3; to = 1; class = 0 }\ngroup Bulk { from = 0..3; to = 0; class = 1 }';
    const traffic = flood().replace('0.2', '0.1').replace('0.9', '0.8');
    const { value } = await point(
      lab(4, `crossbar { queues = ${queues} }`, `ingress = { ${DISCARDING} }\n${groups}`) + traffic,
    );
    expect(value('Gold.loss')).toBe(0);
    expect(value('Lab.ingress.admission.loss')).toBe(value('Lab.loss'));
    expect(value('Bulk.loss')).toBeGreaterThan(0.5);
  });

  test('whatever it takes out, the rest leaves in order and the buffers end empty', () => {
    const places = fc.constantFrom(
      ...['fifo', 'priority', 'drr', 'wfq', 'binary_wrr', 'edf'].map((name) => [
        'output_queued',
        `egress = { scheduler = ${name};`,
      ]),
      ...['islip', 'dual_rr', 'lqf', 'ilag', 'sra', 'token_ring', 'hsa'].map((name) => [
        `crossbar { scheduler = ${name} }`,
        'ingress = {',
      ]),
      ['crossbar { queues = fifo; fairness_window = 10 slots; measure_lag = true }', 'ingress = {'],
    );
    const rows = fc.array(fc.array(fc.option(fc.nat(1)), { minLength: 4, maxLength: 4 }), {
      minLength: 60,
      maxLength: 80,
    });
    fc.assert(
      fc.property(places, rows, ([fabric, side], outputs) => {
        const rig = new Rig(
          lab(4, fabric, `${side} buffer = 8 cells; admission = selective_discard { alpha = 0.5 } }\n${GROUPS}`),
        );
        const left = rig.play(
          outputs.map((row) =>
            row.map((output, input) => (output === 0 ? { output, group: Math.min(input, 1) } : output)),
          ),
        );
        expect(left.length + rig.dropped).toBe(outputs.flat().filter((output) => output !== null).length);
        for (let flow = 0; flow < 8; flow++) {
          const arrivals = left
            .filter(({ input, output }) => 2 * input + output === flow)
            .map(({ arrival }) => arrival);
          expect(arrivals).toEqual(arrivals.toSorted((first, second) => first - second));
        }
        const { ingressBuffer, egress } = rig.pipeline;
        expect(Math.max(...ingressBuffer.occupancy, ...egress.buffer.occupancy)).toBe(0);
      }),
      { numRuns: 70 },
    );
  });

  test.each([
    ['crossbar { scheduler = islip }', 'crossbar { scheduler = wislip }', `ingress = { ${DISCARDING} }`, 'wislip'],
    [`shared_memory { ${DISCARDING} }`, 'multibuffer { admission = selective_discard }', '', 'multibuffer'],
  ])('it works in %s and says why not in %s', (passing, failing, more, culprit) => {
    expect(expectBoundary('queues_not_discardable', lab(4, passing, more), lab(4, failing, more)).message).toContain(
      culprit,
    );
  });
});

describe('early_packet_discard', () => {
  const design = (fabric, more) => lab(4, fabric, more) + trial('poisson { load = 0.8; to = 0; size = 640 B }', 3000);
  const POLICY = 'buffer = 100 cells; admission = early_packet_discard { alpha = 0.45 }';

  test.each([
    // An egress holds whole packets of 10 cells, and an ingress sends them cell by cell.
    ['egress', 'output_queued', 40],
    ['ingress', 'crossbar', 44],
  ])('at the %s a packet begins only below the threshold, and then ends', async (side, fabric, fullest) => {
    const text = design(fabric, `${side} = { ${POLICY} }`);
    const { value } = await point(text);
    expect(figure(text, `Lab.${side}.admission.threshold`)).toBe(45);
    expect(value(`Lab.${side}.peak`)).toBe(fullest + 10);
    expect(value(`Lab.${side}.admission.loss`)).toBe(value('Lab.loss'));
    expectNear(value('Lab.throughput'), 0.25, 0.005);
  });
});
