import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Op } from '../../../../../simulator/parts/manager/muqpro/instructions.js';
import { expectNear, expectWithin, lab, point, trial } from '../../../../support/designs.js';
import { alone, boardOf, listsIn, measured } from '../../../../support/muqpro.js';

/** The payload of an OC-3 link. */
const LINK = (155.52e6 * 48) / 53;

/** Calls `listener` before each call of the method. */
function before(object, method, listener) {
  const original = object[method].bind(object);
  object[method] = (...values) => (listener(...values), original(...values));
}

const designs = fc
  .record({
    variant: fc.constantFrom('muqpro_1', 'fully_scalable', 'fully_parallel', 'software', 'hybrid'),
    workload: fc.constantFrom(
      'forwarding',
      'forwarding; flow_control = one_counter; pool_credits = 3; congested = 1; congested_rate = 20 Mbps',
      'forwarding; flow_control = two_level; pool_credits = 5; destination_credits = 2; credit_delay = 9 us',
      'forwarding; flow_control = two_level; pool_credits = 3; congested = 0; congested_rate = 30 Mbps',
      'reassembly',
      'reassembly; packet_marking = packet_queues',
    ),
    admission: fc.constantFrom(
      'complete_sharing',
      'dynamic_threshold',
      'selective_discard { alpha = 0.6; spared_classes = 0 }',
      'early_packet_discard { alpha = 0.6 }',
    ),
    mapping: fc.constantFrom('cam', 'cam', 'crc10'),
    cells: fc.integer({ min: 1, max: 40 }),
    active_flows: fc.integer({ min: 2, max: 6 }),
    priorities: fc.integer({ min: 1, max: 3 }),
    outputs: fc.integer({ min: 1, max: 2 }),
    slot_reuse: fc.boolean(),
  })
  .map((values) => ({
    values,
    body: `queues = 18; queue_sets = 2; ${Object.entries(values)
      .map((pair) => pair.join(' = '))
      .join('; ')}`,
  }));

test('on any board the lists hold each slot once, connections keep their order, and all drains in the end', () => {
  fc.assert(
    fc.property(designs, fc.constantFrom(0.6, 1.5, 4), fc.nat(), ({ values, body }, load, seed) => {
      const board = boardOf(
        alone(body, `poisson { load = ${load}; size = [40 B, 100 B, 300 B]; stop = 200 slots }`),
        seed,
      );
      const { engine, log, master } = board;
      const { slots } = master;
      const [latest, faults] = [new Map(), []];
      before(log, 'deliver', (cell) => {
        const [connection, arrival] = [log.connection.of[cell], log.cells.arrival[cell]];
        if (arrival <= latest.get(connection)) faults.push(`connection ${connection} is out of order`);
        latest.set(connection, arrival);
      });
      for (let tick = 1; tick <= 220; tick += 3) {
        board.advanceTo(tick);
        const { queues, free } = listsIn(engine, 0);
        const all = [...queues.flat(), ...free, ...slots.spares.subarray(0, slots.spareCount)];
        if (all.length !== values.cells || new Set(all).size !== values.cells) faults.push(`slots ${all}`);
        if (queues.flat().length !== log.cells.held - board.entry.total) faults.push('a cell is in no list');
        const scheduled = listsIn(engine, 1).queues.flat();
        if (new Set(scheduled).size !== scheduled.length) faults.push(`priority queues ${scheduled}`);
        if (Math.min(...(master.poolCredits ?? []), ...(master.destinationCredits ?? [])) < 0) faults.push('credits');
      }
      board.advanceTo(2000);
      expect(faults).toEqual([]);
      const { offered, delivered, dropped, inFlight } = board.account();
      expect(delivered + dropped + inFlight).toBe(offered);
      // A packet whose last cell never reached the master waits for the next of its connection.
      if (values.workload.startsWith('forwarding') || log.lost[0] === 0) expect(inFlight).toBe(0);
      if (master.destinationCredits) expect(new Set(master.destinationCredits).size).toBe(1);
    }),
    { numRuns: 120 },
  );
});

test('cells leave as from plain arrays under Highest Priority First', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 12 }),
      fc.integer({ min: 1, max: 4 }),
      fc.nat(),
      (flows, priorities, seed) => {
        const board = boardOf(
          alone(`active_flows = ${flows}; priorities = ${priorities}`, 'poisson { load = 1.1 }'),
          seed,
        );
        const { log } = board;
        const queues = Array.from({ length: flows }, () => []);
        const turns = Array.from({ length: priorities }, () => []);
        const [got, wanted] = [[], []];
        before(log, 'take', (cell) => {
          const connection = log.connection.of[cell];
          if (queues[connection].push(cell) === 1) turns[connection % priorities].push(connection);
        });
        before(log, 'deliver', (cell) => {
          const best = turns.find((each) => each.length > 0);
          const connection = best.shift();
          got.push(cell);
          wanted.push(queues[connection].shift());
          if (queues[connection].length > 0) best.push(connection);
        });
        board.advanceTo(300);
        expect(got.length).toBeGreaterThan(200);
        expect(got).toEqual(wanted);
      },
    ),
    { numRuns: 20 },
  );
});

describe('forwarding', () => {
  test('a lone cell costs the instructions of the paper', () => {
    const board = boardOf(alone('inputs = 1', 'constant { load = 0.1 }'));
    const issued = [];
    before(board.engine, 'run', (opcode, set) => issued.push([opcode, set]));
    board.advanceTo(11);
    // prettier-ignore
    expect(issued.slice(0, 6)).toEqual([[Op.get_free, 0], [Op.enqueue, 0], [Op.enqueue, 1], [Op.dequeue, 1], [Op.dequeue, 0], [Op.return_free, 0]]);
  });

  test('all inputs at line rate into empty queues overrun it only below its best case', async () => {
    const flood = (clock) =>
      measured(
        `link_rate = 424 Mbps; clock = ${clock} MHz; queues = 8192`,
        'constant { load = 4; pattern = stride }',
        1500,
      );
    expect((await flood(66))('loss')).toBe(0);
    expect((await flood(40))('overrun_loss')).toBeGreaterThan(0.05);
  });

  test('slot reuse saves the free list', async () => {
    const cycles = async (reuses) =>
      (await measured(`inputs = 1; queue_sets = 1; slot_reuse = ${reuses}`, 'constant { load = 0.5 }'))(
        'cycles_per_cell',
      );
    expectWithin(await cycles(false), 16, 0.002);
    expectWithin(await cycles(true), 4 + 7, 0.002);
  });

  test('an exhausted free list loses what the output cannot carry', async () => {
    const value = await measured('cells = 64', 'constant { load = 2 }');
    expectNear(value('full_loss'), 0.5, 0.005);
    expect(value('peak')).toBe(64);
    expectWithin(value('dequeue_rate'), LINK, 0.002);
  });

  test.each(['forwarding', 'queues'])('%s fills, and drains from drain_start', async (workload) => {
    const body = `workload = ${workload}; cells = 100; drain_start = 2 ms`;
    const { run } = await point(alone(body, 'constant { load = 1; pattern = stride; stop = 300 slots }', 1000));
    expect(run.account).toMatchObject({ offered: 300, delivered: 100, dropped: 200 });
  });

  test('random instructions keep the SRAM busy, but never above one access in a cycle', async () => {
    const value = await measured(
      'workload = random_instructions; cells = 8; queues = 4; link_rate = 10 Gbps',
      'constant { load = 4 }',
    );
    // Only the free list's registers ever leave it a cycle without work.
    expectNear(value('utilization'), 0.995, 0.005);
    expectNear(value('sram_utilization'), 0.55, 0.2);
  });
});

describe('credits', () => {
  const hop = (body, traffic, slots = 4000) =>
    measured(
      `active_flows = 2; priorities = 2; admission = static_threshold { alpha = 0.01 }; ${body}`,
      traffic,
      slots,
    );
  const both = [0, 1].map((priority) => `constant { load = 0.4; class = ${priority} }`);

  test('one congested connection starves the other behind one counter, and not behind two levels', async () => {
    const congested = 'congested = 0; congested_rate = 5 Mbps';
    const [one, two] = [
      await hop(`flow_control = one_counter; ${congested}`, both),
      await hop(`flow_control = two_level; ${congested}`, both),
    ];
    expect(one('uncongested_rate')).toBe(0);
    expectWithin(two('uncongested_rate'), 0.4 * LINK, 0.005);
    for (const value of [one, two]) expectWithin(value('top_rate'), 5e6, 0.02);
  });

  test.each([
    ['one_counter; pool_credits = 6', 6],
    ['two_level; pool_credits = 6; destination_credits = 8', 6],
    ['two_level; pool_credits = 32; destination_credits = 2', 4],
  ])('with %s, %i cells pass in a round trip', async (control, cells) => {
    const value = await hop(`flow_control = ${control}; credit_delay = 500 us`, both, 40_000);
    expectWithin(value('dequeue_rate'), (cells * 384) / 503e-6, 0.01);
  });

  test.each([1000, 1])('a pool credit goes to the oldest cell that has one of %i destination credits', (credits) => {
    const body = `active_flows = 5; flow_control = two_level; pool_credits = 1; destination_credits = ${credits}; credit_delay = 5 us`;
    const board = boardOf(alone(body, 'poisson { load = 1 }'));
    const arrivals = [];
    before(board.log, 'deliver', (cell) => arrivals.push(board.log.cells.arrival[cell]));
    board.advanceTo(600);
    expect(arrivals.length).toBeGreaterThan(100);
    expect(arrivals).toEqual(arrivals.toSorted((left, right) => left - right));
  });
});

describe('packets', () => {
  test.each(['end_bit', 'packet_queues'])(
    'reassembly by %s returns every packet of up to 1,200 cells',
    async (marking) => {
      const body = `workload = reassembly; packet_marking = ${marking}; active_flows = 2; cells = 30_000; clock = 40 MHz`;
      const traffic =
        'poisson { load = 0.5; size = [40 B, 41 B, 1500 B, 57_592 B]; mix = [50, 50, 50, 1]; stop = 20_000 slots }';
      const { value, run } = await point(alone(body, traffic, 30_000, 'warmup = 0%'));
      expect([value('M.packet_loss'), run.account.inFlight]).toEqual([0, 0]);
      expect(value('M.goodput')).toBe(value('M.enqueue_rate'));
    },
  );

  test('41 B take twice the cells of 40 B', async () => {
    for (const [bytes, cells] of [
      [40, 1],
      [41, 2],
    ]) {
      const value = await measured('', `constant { load = 0.2; size = ${bytes} B }`);
      expectWithin(value('gross_rate') / 424 / (value('enqueue_rate') / (8 * bytes)), cells, 0.005);
    }
  });

  test('connections that share a queue spoil the packets of each other', async () => {
    const loss = async (second) =>
      (
        await measured(
          `workload = reassembly; mapping = fixed_bits; identifiers = [1, ${second}]`,
          'poisson { load = 0.6; size = 500 B }',
          5000,
        )
      )('packet_loss');
    expect(await loss(2)).toBe(0);
    expect(await loss(1025)).toBeGreaterThan(0.2);
  });

  test('early packet discard fills the output with whole packets, where tail drop fills it with pieces', async () => {
    const overloaded = (policy) =>
      measured(`cells = 512; priorities = 1; admission = ${policy}`, 'poisson { load = 2; size = 1000 B }', 8000);
    const [tail, early] = [
      await overloaded('complete_sharing'),
      await overloaded('early_packet_discard { alpha = 0.8 }'),
    ];
    expect(tail('goodput')).toBeLessThan(0.8 * early('goodput'));
    expectWithin(tail('dequeue_rate'), early('dequeue_rate'), 0.02);
    expect(early('full_loss')).toBe(0);
    expectWithin(early('goodput'), (LINK * 1000) / (21 * 48), 0.02);
  });
});

describe('selective discard', () => {
  test('it keeps room for priority 0, which a full buffer does not', async () => {
    const traffic = ['poisson { load = 0.5; class = 0 }', 'poisson { load = 2; class = 3 }'];
    const loss = async (policy) => (await measured(`cells = 256; admission = ${policy}`, traffic))('top_loss');
    expect(await loss('complete_sharing')).toBeGreaterThan(0.3);
    expect(await loss('selective_discard')).toBe(0);
  });

  test('it frees the longest queue of the lowest priority, whole, from the threshold on', () => {
    const body =
      'cells = 20; active_flows = 4; priorities = 2; drain = 0 bps; admission = selective_discard { alpha = 0.5 }';
    const { master, log, engine } = boardOf(alone(body, 'constant { load = 0 }'));
    const lengthsAfter = (connections) => {
      for (const connection of connections) master.receive(log.newCell(0, connection, log.newPacket(384, 1), 0));
      while (master.hasChore) master.chore();
      return listsIn(engine, 0)
        .queues.slice(0, 4)
        .map(({ length }) => length);
    };
    expect(lengthsAfter([0, 0, 0, 0, 0, 1, 1, 3, 3, 3])).toEqual([5, 2, 0, 3]);
    expect(lengthsAfter([2])).toEqual([5, 2, 1, 0]);
    expect(lengthsAfter([0, 0, 0])).toEqual([8, 0, 1, 0]);
    expect(lengthsAfter([0, 0, 0])).toEqual([11, 0, 1, 0]);
  });
});

describe('in a switch', () => {
  test.each([
    ['egress', 'output_queued', '', 16],
    ['ingress', 'crossbar { scheduler = islip }', 'variant = fully_scalable', 17],
    ['egress', 'output_queued', 'slot_reuse = true', 10],
  ])('at the %s of %s with "%s" it passes a cell in %i cycles', async (side, fabric, body, cycles) => {
    const design = lab(2, fabric, `${side} = { buffer = 64 cells; manager = muqpro { clock = 100 MHz; ${body} } }`);
    const { value } = await point(design + trial('bernoulli { load = 1 }', 5000));
    expectWithin(value('Lab.throughput'), (100e6 / cycles) * (512 / 10e9), 0.01);
  });

  test('a fast one loses nothing', async () => {
    const design = lab(4, 'output_queued', 'egress = { manager = muqpro { clock = 1 GHz } }');
    const { value } = await point(design + trial('bernoulli { load = 0.6; size = [64 B, 500 B] }', 3000));
    expect(value('Lab.loss')).toBe(0);
    expectWithin(value('Lab.egress.manager.dequeue_rate'), value('Lab.egress.manager.enqueue_rate'), 0.02);
  });
});
