import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IntegerList, NONE } from '../../../../simulator/core/arrays.js';
import { Random } from '../../../../simulator/core/random.js';
import { closedBound, hopSuccess } from '../../../../simulator/parts/fabric/shuffle-exchange/bounds.js';
import { Circuits } from '../../../../simulator/parts/fabric/shuffle-exchange/circuits.js';
import { SwitchNode } from '../../../../simulator/parts/fabric/shuffle-exchange/node.js';
import { planeFor } from '../../../../simulator/parts/fabric/shuffle-exchange/tags.js';
import { deepestTag, isExitStage, SHUFFLE } from '../../../../simulator/parts/fabric/shuffle-exchange/topology.js';
import { Wave } from '../../../../simulator/parts/fabric/shuffle-exchange/wave.js';
import { expectNear, expectWithin, figure, lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const FULL = 'bernoulli { load = 1 }';
const dual = (more) => `dual_shuffle_exchange { ${more} }`;
const topologyOf = (more) => ({
  bits: 3,
  planes: 2,
  doubled: false,
  nodes: 'crossbar',
  walk: 'basic',
  penalty: 1,
  ...more,
});
const members = (list) => [...list.items.subarray(0, list.length)];

async function fullLoad(bits, fabric, cells = 300_000) {
  const result = await point(lab(2 ** bits, fabric) + trial(FULL, Math.ceil(cells / 2 ** bits)));
  return {
    ...result,
    stages: result.value('Lab.fabric.stages_for_target'),
    exit: result.value('Lab.fabric.exit_stage'),
  };
}

describe("the paper's results", () => {
  test.each([
    ['crossbar', 0.3164],
    ['banyan', 0.3906],
  ])('a full %s node deflects %f of random requests', (nodes, share) => {
    const random = new Random(1);
    const node = new SwitchNode(topologyOf({ nodes }), 'random', random);
    const rounds = 200_000;
    let deflected = 0;
    for (let round = 0; round < rounds; round++) {
      for (let input = 0; input < 4; input++) node.requests[input] = random.below(4);
      node.settle(0b1111);
      for (let input = 0; input < 4; input++) deflected += Number(node.outputs[input] !== node.requests[input]);
    }
    expectNear(deflected / (4 * rounds), share, 0.002);
    expectNear(1 - hopSuccess(topologyOf({ nodes }), 1), share, 1e-4);
  });

  test.each([
    [0.828, [2.793, 3.554, 1.162]],
    [hopSuccess(topologyOf(), 0.5), [2.797, 3.565, 1.173]],
  ])('the closed bound at a success of %f has the constants %j', (success, [perBit, perLog, constant]) => {
    const base = closedBound(0, success, 1);
    const logarithm = closedBound(0, success, 1 / Math.E) - base;
    expectNear(base, constant, 0.001);
    expectNear(logarithm, perLog, 0.001);
    expectNear(closedBound(1, success, 1) - base + logarithm * Math.LN2, perBit, 0.001);
  });

  test('a deflected cell comes back to its node, and finishes two stages late', () => {
    const [a, b] = [0b000, 0b100];
    const nodeOf = (wave, cell) => [...Array(16).keys()].find((link) => wave.cellAt(link) === cell) >> 2;
    const traces = Array.from({ length: 40 }, (_, seed) => {
      const wave = new Wave(topologyOf(), 8, 5, 'closest_first', new Random(seed));
      wave.enter(a, 0b101, SHUFFLE);
      wave.enter(b, 0b100, SHUFFLE);
      const trace = { [a]: [], [b]: [] };
      for (let stage = 1; stage <= 5; stage++) {
        const inside = [a, b].filter((cell) => wave.tags.depth[cell] > 0);
        for (const cell of inside) trace[cell].push([nodeOf(wave, cell), wave.tags.request(cell)]);
        wave.advance(new IntegerList());
      }
      return { trace, exits: [wave.exits[a], wave.exits[b]] };
    });
    // Who loses, and to which node, is drawn at random.
    const { trace, exits } = traces.find((each) => each.trace[a][2][0] === 0b11);
    expect(trace[b]).toEqual([
      [0b10, 0b11],
      [0b01, 0b10],
      [0b10, 0b10],
    ]);
    expect(trace[a]).toEqual([
      [0b00, 0b11],
      [0b01, 0b10],
      [0b11, 0b00],
      [0b01, 0b10],
      [0b10, 0b11],
    ]);
    expect(exits).toEqual([0b101, 0b100]);
  });
});

describe('recomputed references', () => {
  test('stages for a loss of 1e-3 grow by about 3 for each bit, and banyans take 0.27 of the crosspoints', async () => {
    const references = {
      crossbar: { stages: [12, 17, 22, 28], exits: [4.98, 7.67, 10.42, 13.2], slope: 3 },
      banyan: { stages: [12, 18, 24, 30], exits: [5.04, 7.88, 10.81, 13.79], slope: 3.2 },
    };
    const crosspoints = {};
    for (const [nodes, { stages, exits, slope }] of Object.entries(references)) {
      const found = [];
      for (const [index, bits] of [4, 6, 8, 10].entries()) {
        const result = await fullLoad(bits, dual(`nodes = ${nodes}; target_loss = 1e-3`));
        expectNear(result.stages, stages[index], 1);
        expectWithin(result.exit, exits[index], 0.02);
        found.push(result.stages);
      }
      expectNear((found[3] - found[0]) / 6, slope, 0.4);
      crosspoints[nodes] = figure(lab(1024, dual(`nodes = ${nodes}; stages = ${found[3]}`)), 'Lab.fabric.crosspoints');
    }
    expectNear(crosspoints.banyan / crosspoints.crossbar, 0.27, 0.02);
  });

  test.each(['crossbar', 'banyan'])('16 ports of %s nodes need 16 stages for a loss of 1e-6', async (nodes) => {
    expectNear((await fullLoad(4, dual(`nodes = ${nodes}`), 5e6)).stages, 16, 2);
  });

  test.each([
    [4, 14],
    [6, 24],
    [8, 34],
    [10, 45],
  ])('one plane of %i bits needs %i stages', async (bits, stages) => {
    expectNear((await fullLoad(bits, 'shuffle_exchange { target_loss = 1e-3 }')).stages, stages, 1);
  });

  test('half the nodes at twice the load need more stages, but not twice as many', async () => {
    const stagesOf = async (configuration) =>
      (await fullLoad(10, dual(`nodes = banyan; configuration = ${configuration}; target_loss = 1e-4`))).stages;
    const ratio = (await stagesOf('double')) / (await stagesOf('single'));
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(2);
  });

  test.each([
    ['walk = unbounded', 22, 8.15],
    ['walk = penalty', 18, 7.84],
    ['walk = penalty; penalty = 2', 22, 8.87],
  ])('64 ports with %s need %i stages', async (walk, stages, exit) => {
    const result = await fullLoad(6, dual(`${walk}; target_loss = 1e-3`));
    expectNear(result.stages, stages, 1);
    expectWithin(result.exit, exit, 0.02);
  });

  test('16 ports that all send to port 0 lose a fifth in 12 stages', async () => {
    const result = await point(lab(16, dual('stages = 12')) + trial('constant { load = 1; to = 0 }', 5000));
    expectNear(result.value('Lab.fabric.routing_loss'), 0.2, 0.01);
  });

  test('fixed order leaves cells circulating after 200 stages, and closest first none', async () => {
    const loss = async (contention) =>
      (await fullLoad(6, dual(`stages = 200; contention = ${contention}`), 1e6)).metrics['Lab.fabric.routing_loss'];
    expectNear(Math.log10((await loss('fixed_order')).value), -4, 0.5);
    expect((await loss('closest_first')).events).toBe(0);
  });
});

test.each([
  'shuffle_exchange {',
  'dual_shuffle_exchange { nodes = banyan;',
  'dual_shuffle_exchange { configuration = double;',
  'dual_shuffle_exchange { walk = unbounded;',
  'dual_shuffle_exchange { walk = penalty; penalty = 3; nodes = banyan;',
])('the bound is enough for %s … } with random contention', async (start) => {
  const { stages, figures } = await fullLoad(6, `${start} contention = random; target_loss = 1% }`, 5e4);
  expect(stages).toBeGreaterThan(6);
  expect(stages).toBeLessThanOrEqual(figures['Lab.fabric.stages_by_walk'].value);
});

describe('one run gives the loss of every shorter network', () => {
  test('which a run of that network confirms', async () => {
    const curve = new Map((await fullLoad(5, dual('stages = 30'), 1e5)).curves['Lab.fabric.loss_by_stages'].points);
    expect(Math.min(...curve.keys())).toBe(5);
    const short = await fullLoad(5, dual('stages = 9'), 1e5);
    expectWithin(short.value('Lab.fabric.routing_loss'), curve.get(9), 0.05);
    expect(short.curves['Lab.fabric.loss_by_stages'].points.at(-1)).toEqual([9, short.value('Lab.loss')]);
  });

  test.each([
    ['single', 0.5],
    ['double', 1],
  ])('and link loads that start, %s, at %f and never rise', async (configuration, first) => {
    const { points } = (await fullLoad(5, dual(`configuration = ${configuration}`), 1e4)).curves[
      'Lab.fabric.link_load'
    ];
    const loads = points.map(([, load]) => load);
    expect(loads[0]).toBe(first);
    expect(loads).toEqual(loads.toSorted((left, right) => right - left));
  });

  test('but names no number of stages that it cannot show', async () => {
    expect((await fullLoad(4, dual('stages = 6; target_loss = 1e-3'), 1e4)).stages).toBeNull();
    expect((await fullLoad(4, dual('target_loss = 1e-6'), 1e4)).stages).toBeNull();
  });
});

const networks = fc
  .record({
    bits: fc.integer({ min: 1, max: 5 }),
    doubled: fc.boolean(),
    nodes: fc.constantFrom('crossbar', 'banyan'),
    walk: fc.constantFrom('basic', 'unbounded', 'penalty', 'restart'),
    penalty: fc.integer({ min: 1, max: 3 }),
  })
  .map((each) => (each.walk === 'restart' ? { ...each, planes: 1, doubled: false } : { ...each, planes: 2 }))
  .chain((topology) => {
    const ports = 2 ** (topology.bits + Number(topology.doubled));
    const outputs = fc.array(fc.option(fc.nat(ports - 1), { freq: 8 }), { minLength: ports, maxLength: ports });
    return fc.record({
      topology: fc.constant(topology),
      outputs,
      seed: fc.nat(),
      stages: fc.integer({ min: 1, max: 30 }),
    });
  });

test('every cell has a link of its own, and leaves at its egress at a permitted stage or is lost', () => {
  const contentions = fc.constantFrom('closest_first', 'random', 'fixed_order', 'farthest_first');
  fc.assert(
    fc.property(networks, contentions, ({ topology, outputs, seed, stages }, contention) => {
      const random = new Random(seed);
      const wave = new Wave(topology, outputs.length, stages, contention, random);
      const inside = new Set([...outputs.keys()].filter((input) => outputs[input] !== null));
      for (const input of inside) wave.enter(input, outputs[input], planeFor(topology, outputs[input], random));
      for (let stage = 1; stage <= stages; stage++) {
        const finished = new IntegerList();
        wave.advance(finished);
        for (const cell of members(finished)) {
          expect([wave.exits[cell], isExitStage(topology, stage), inside.delete(cell)]).toEqual([
            outputs[cell],
            true,
            true,
          ]);
        }
        const onLinks = Array.from({ length: 2 << topology.bits }, (_, link) => wave.cellAt(link));
        expect(onLinks.filter((cell) => cell !== NONE).sort()).toEqual([...inside].sort());
        expect(Math.max(...wave.tags.depth)).toBeLessThanOrEqual(deepestTag(topology, stages));
      }
      const lost = new IntegerList();
      wave.flush(lost);
      expect(members(lost).sort()).toEqual([...inside].sort());
    }),
    { numRuns: 300 },
  );
});

describe('circuit mode', () => {
  test('circuits end at their egress, share no link, and give all back', () => {
    const countBits = (mask) => mask.toString(2).replaceAll('0', '').length;
    fc.assert(
      fc.property(networks, ({ topology, outputs, seed, stages }) => {
        const random = new Random(seed);
        const circuits = new Circuits(topology, outputs.length, stages, random);
        const connected = [...outputs.keys()].filter((input) => {
          const output = outputs[input];
          return output !== null && circuits.probe(input, output, planeFor(topology, output, random)) === 'connected';
        });
        expect(connected.map((input) => circuits.outputOf[input])).toEqual([
          ...new Set(connected.map((input) => outputs[input])),
        ]);
        const linksPerHop = topology.nodes === 'banyan' && topology.planes === 2 ? 2 : 1;
        const hops = connected.reduce((total, input) => total + circuits.length[input], 0);
        expect(circuits.held.reduce((total, mask) => total + countBits(mask), 0)).toBe(linksPerHop * hops);
        for (const input of connected) circuits.release(input);
        expect(circuits.held.some((mask) => mask !== 0)).toBe(false);
      }),
      { numRuns: 200 },
    );
  });

  test('a circuit keeps its egress until its ingress pauses or turns to another', () => {
    const rig = new Rig(lab(4, dual('mode = circuit')));
    const senders = (row) =>
      rig
        .step(row)
        .map(({ input }) => input)
        .sort();
    const rows = [[3], [3, 3], [3, 3], [null, 3], [3, 3], [3, 2]];
    expect(rows.map(senders)).toEqual([[0], [0], [0], [1], [1], [0, 1]]);
    expect(rig.dropped).toBe(3);
  });

  test('blocking falls with the stages, and all loss has a cause', async () => {
    const blocking = [];
    for (const stages of [6, 10, 30]) {
      const { value } = await point(
        lab(32, dual(`mode = circuit; stages = ${stages}`)) + trial('bursty { load = 0.6; burst = 10 cells }', 3000),
      );
      expectNear(value('Lab.fabric.routing_loss') + value('Lab.fabric.busy_loss'), value('Lab.loss'), 1e-12);
      blocking.push(value('Lab.fabric.blocking'));
    }
    expect(blocking[1]).toBeLessThan(blocking[0] / 2);
    expect(blocking[2]).toBeLessThan(blocking[1] / 10);
  });
});
