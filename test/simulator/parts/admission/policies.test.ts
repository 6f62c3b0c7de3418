import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrivalTraces } from '../../../support/arrivals.js';
import {
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  findings,
  lab,
  point,
  trial,
} from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const shared = (admission, cells = 1024) => `shared_memory { buffer = ${cells} cells; admission = ${admission} }`;
const policyFigure = (admission, name, cells = 1024) =>
  figure(lab(32, shared(admission, cells)), `Lab.fabric.admission.${name}`);

/** The definitions, in whole numbers: alpha is `percent` / 100. */
const DEFINITIONS = {
  static_threshold: ({ own, room, percent }) => 100 * own < percent * room,
  global_threshold: ({ own, all, room, percent }) => 100 * all < (100 - percent) * room || 100 * own < percent * room,
  dynamic_threshold: ({ own, all, room, percent }) => 100 * own < percent * (room - all),
  dedicated({ own, lengths, room, percent }) {
    const owned = Math.floor((percent * room) / (100 * lengths.length));
    const borrowed = lengths.reduce((total, length) => total + Math.max(0, length - owned), 0);
    return own < owned || borrowed < room - lengths.length * owned;
  },
};

test.each(Object.keys(DEFINITIONS))('%s admits exactly the cells that its definition does', (kind) => {
  const sizes = [fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 99 })];
  const check = ({ ports, rows }, room, percent) => {
    const admission = `${kind} { alpha = ${percent / 100} }`;
    const rig = new Rig(lab(ports, `shared_memory { buffer = ${room} cells; admission = ${admission} }`));
    const queues = Array.from({ length: ports }, () => []);
    rows.forEach((row, slot) => {
      // Halving the egress makes the traffic overload some ports.
      const outputs = row.map((output) => output && output >> 1);
      outputs.forEach((output, input) => {
        if (output === null) return;
        const lengths = queues.map(({ length }) => length);
        const all = queues.flat().length;
        if (all < room && DEFINITIONS[kind]({ own: lengths[output], all, lengths, room, percent }))
          queues[output].push(`${input}@${slot}`);
      });
      const left = rig.step(outputs).map(({ input, arrival }) => `${input}@${arrival}`);
      expect(left.sort()).toEqual(queues.flatMap((queue) => queue.splice(0, 1)).sort());
    });
  };
  fc.assert(fc.property(arrivalTraces(), ...sizes, check), { numRuns: 40 });
});

describe('the results of Munoz, chapter 2', () => {
  const throughput = async (admission) =>
    (await point(lab(32, shared(admission)) + trial('bursty { load = 1; burst = 16 }', 40_000))).value(
      'Lab.throughput',
    );

  test.each([
    ['dynamic_threshold { alpha = 0.9 }', 0.86, 0.01, 'stated'],
    ['dedicated { alpha = 0.1 }', 0.81, 0.015, 'stated'],
    ['static_threshold { alpha = 0.1 }', 0.817, 0.015, 'recomputed'],
    ['global_threshold { alpha = 0.1 }', 0.817, 0.015, 'recomputed'],
    ['static_threshold { alpha = 0.9 }', 0.751, 0.015, 'recomputed'],
    ['global_threshold { alpha = 0.9 }', 0.751, 0.015, 'recomputed'],
    ['complete_sharing', 0.751, 0.015, 'recomputed'],
  ])('%s carries %f within %f at full load (%s)', async (admission, reference, margin) => {
    expectNear(await throughput(admission), reference, margin);
  });

  test('under unbalanced traffic a dynamic threshold spares the cold ports (values recomputed)', async () => {
    const groups = 'for port in 0..31 { group To[port] { from = 0..31; to = port } }';
    const result = await point(
      lab(32, shared('dynamic_threshold { alpha = 0.5 }'), groups) +
        trial('bursty { load = 0.9; burst = 16; pattern = unbalanced }', 40_000),
    );
    const loss = (first) =>
      Array.from({ length: 16 }, (_, port) => result.value(`To[${first + port}].loss`) / 16).reduce((a, b) => a + b);
    expect(loss(0) / loss(16)).toBeGreaterThan(30);
    expectNear(loss(0), 0.32, 0.015);
    expectNear(result.value('Lab.throughput'), 0.669, 0.015);
    expect(result.value('Lab.throughput')).toBeLessThan(0.68);
  });
});

describe('figures', () => {
  test('a tenth of 1,024 cells dedicates 3 to each of 32 ports', () => {
    const names = ['cells_per_queue', 'dedicated_cells', 'shared_cells', 'longest_queue'];
    expect(names.map((name) => policyFigure('dedicated', name))).toEqual([3, 96, 928, 931]);
  });

  test('ten congested ports fill a buffer with a static threshold of a tenth', () => {
    expect(policyFigure('static_threshold', 'queues_to_fill')).toBe(10);
    expect(policyFigure('static_threshold', 'longest_queue')).toBe(103);
    expect(policyFigure('static_threshold', 'isolating_alpha')).toBe(1 / 32);
    expect(policyFigure('static_threshold { alpha = 0.07 }', 'longest_queue', 100)).toBe(7);
  });

  test('three saturated queues settle where the figure says', async () => {
    const admission = 'dynamic_threshold { congested = 3 }';
    expect(policyFigure(admission, 'settled_queue')).toBe(256);
    expect(policyFigure(admission, 'settled_free')).toBe(256);
    const groups = 'for i in 0..2 { group G[i] { from = [2 * i, 2 * i + 1]; to = i } }';
    const result = await point(lab(8, shared(admission), groups) + trial('constant { group = G; load = 1 }', 5000));
    expectNear(result.value('Lab.fabric.occupancy'), 3 * 256, 3);
  });

  test.each([
    ['crossbar', 30],
    ['crossbar { queues = fifo }', 120],
    ['crossbar { speedup = 2; scheduler = hsa }', 24],
    ['multicast_crossbar', 8],
  ])('the queues at an ingress of %s each own %i cells', (fabric, cells) => {
    const more = 'ingress = { buffer = 1200 cells; admission = dedicated }; group G { from = 0..1; to = 0 }';
    expect(figure(lab(4, fabric, more), 'Lab.ingress.admission.cells_per_queue')).toBe(cells);
  });

  test('a policy that no switch uses has no figures and no findings', () => {
    const text = 'admission A: dedicated\nadmission B: static_threshold\nadmission C: dynamic_threshold';
    expect(findings(text)).toEqual([]);
    expect(figure(text, 'A.shared_cells')).toBeUndefined();
  });
});

describe('on other buffers', () => {
  // Ports 0 to 2 flood egress 0, and port 0 also sends a little to egress 1.
  const groups = 'group Flood { from = 0..2; to = 0 }; group Quiet { from = 0; to = 1 }';
  const flood = trial(
    'bernoulli { group = Flood; load = 0.7 }',
    10_000,
    'traffic Little: bernoulli { group = Quiet; load = 0.3 }',
  );
  const atIngress = (admission) =>
    point(lab(4, 'crossbar', `${groups}; ingress = { buffer = 64 cells; admission = ${admission} }`) + flood);

  test('without a policy, a congested queue of an ingress locks out the others', async () => {
    expect((await atIngress('complete_sharing')).value('Quiet.loss')).toBeGreaterThan(0.2);
  });

  test.each(['static_threshold { alpha = 0.5 }', 'global_threshold { alpha = 0.3 }', 'dynamic_threshold'])(
    '%s keeps room for them',
    async (admission) => {
      const result = await atIngress(admission);
      expect(result.value('Quiet.loss')).toBe(0);
      expect(result.value('Lab.ingress.admission.loss')).toBe(result.value('Lab.loss'));
    },
  );

  test('dedicated places are kept for each queue of an ingress', async () => {
    const result = await atIngress('dedicated { alpha = 0.75 }');
    expect(result.value('Quiet.loss')).toBe(0);
    expect(result.value('Lab.ingress.peak')).toBeLessThan(64 - 2 * 12);
  });

  test('a threshold counts the cells of whole packets at an egress', async () => {
    const egress = 'egress = { buffer = 200 cells; admission = static_threshold { alpha = 0.5 } }';
    const result = await point(
      lab(4, 'output_queued', egress) + trial('bernoulli { load = 0.5; to = 0; size = 1536 B }', 10_000),
    );
    expect(result.value('Lab.egress.peak')).toBe(96);
  });

  test('a class with a greater alpha gets in where the others do not', async () => {
    const classes = 'group High { from = 2; to = 0; class = 0 }; group Low { from = 0..1; to = 0; class = 1 }';
    const result = await point(
      lab(4, shared('dynamic_threshold { alpha = [4, 0.5] }', 64), classes) +
        trial('bernoulli { load = 0.7; to = 0; from = 0..2 }', 5000),
    );
    expect(result.value('High.loss')).toBe(0);
    expectWithin(result.value('Low.rate'), 3e9, 0.1);
  });
});

describe('rules', () => {
  const onShared = (admission, cells, more) => lab(32, shared(admission, cells), more);

  test.each(['static_threshold', 'global_threshold', 'dedicated'])('the alpha of %s is below 1', (kind) => {
    expectBoundary('alpha_of_one', onShared(`${kind} { alpha = 0.999 }`), onShared(`${kind} { alpha = 1 }`));
    expect(findings(onShared(`${kind} { alpha = 0 }`))[0].malformed).toBe(true);
  });

  test('alpha_order', () => {
    const alphas = (list) => onShared(`dynamic_threshold { alpha = ${list} }`);
    expectBoundary('alpha_order', alphas('[0.81, 0.8]'), alphas('[0.8, 0.8]'));
    expectBoundary('alpha_order', alphas('9'), alphas('[0.8, 4, 2]'));
  });

  test('nothing_dedicated', () => {
    const alpha = (value) => onShared(`dedicated { alpha = ${value} }`);
    expectBoundary('nothing_dedicated', alpha('32 / 1024'), alpha('31 / 1024'));
  });

  test('queues_not_isolated', () => {
    const promise = 'group G { from = 0; to = 0; sla = { max_loss = 1% } }';
    const alpha = (value) => onShared(`static_threshold { alpha = ${value} }`, 1024, promise);
    expectBoundary('queues_not_isolated', alpha('32 / 1024'), alpha('33 / 1024'));
    expect(findings(onShared('static_threshold'))).toEqual([]);
  });

  test.each([
    (body) => lab(4, `shared_memory { ${body} }`),
    (body) => lab(4, 'crossbar', `ingress = { ${body} }`),
    (body) => lab(4, 'output_queued', `egress = { ${body} }`),
  ])('admission_without_buffer %#', (design) => {
    const policy = 'admission = dynamic_threshold';
    expectBoundary('admission_without_buffer', design(`buffer = 1 MB; ${policy}`), design(policy));
  });

  test.each([
    ['ingress', 'crossbar', 'output_queued'],
    ['egress', 'output_queued', 'shared_memory'],
    ['egress', 'crossbar { speedup = 2 }', 'crossbar { speedup = 2; scheduler = hsa }'],
  ])('unused_admission at the %s of %s and %s', (side, using, bypassing) => {
    const body = `${side} = { buffer = 1 MB; admission = dynamic_threshold }`;
    expectBoundary('unused_admission', lab(4, using, body), lab(4, bypassing, body));
  });
});
