import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NONE } from '../../../../../simulator/core/arrays.js';
import { Random } from '../../../../../simulator/core/random.js';
import { BYPASS_NAMES } from '../../../../../simulator/parts/fabric/atlas/block/bypasses.js';
import { execute, portIsIdle } from '../../../../../simulator/parts/fabric/atlas/block/commands.js';
import { PriorityEnforcer } from '../../../../../simulator/parts/fabric/atlas/block/enforcer.js';
import { BlockBench } from '../../../../support/atlas-bench.js';

const SOUND = { mismatches: 0, stranded: 0 };

/** Plays four cycles on one queue. Each is idle, an arrival or a departure, with or without credit stage 3. */
function playSequence(bench, { free, credited }, sequence, cellsAtStart) {
  const queue = bench.queueOf(free);
  const cycles = [0, 1, 2, 3].map((cycle) => Math.floor(sequence / 6 ** cycle) % 6);
  for (let cell = 0; cell < cellsAtStart; cell++) bench.alone((block) => block.arrive(free));
  credited.forEach((flow, cycle) => cycles[cycle] >= 3 && bench.next().arrive(flow));
  bench.alone(() => {});
  for (let cycle = -2; cycle < 4; cycle++) {
    const block = bench.next();
    if (cycles[cycle] % 3 === 1) block.arrive(free);
    if (cycles[cycle] % 3 === 2) {
      if (!block.mayDepart(queue)) return undefined;
      block.depart(queue, 0);
    }
    if (cycles[cycle + 2] >= 3) block.credit(credited[cycle + 2], 0);
  }
  return bench.block.audit().mismatches > 0;
}

function* sequences(wiring) {
  for (let index = 0; index < 3 * 6 ** 4; index++) {
    const bench = new BlockBench({ links: 1, places: 12, ...wiring });
    const flows = { credited: [0, 1, 2, 3].map(() => bench.spentFlow(1, [0])), free: bench.flow(1, [0], false) };
    // A stale pointer could be right by luck, so all begin at a place that no cell takes.
    bench.pipelines.linkList.stored[0].fill(11);
    // A multiplier coprime to 6^4 visits every sequence, and the busy ones early.
    const differs = playSequence(bench, flows, (Math.floor(index / 3) * 805) % 6 ** 4, index % 3);
    if (differs !== undefined) yield differs;
  }
}

describe('all legal sequences of four cycles on one queue', () => {
  const counts = (wiring) => {
    const all = [...sequences(wiring)];
    return [all.length, all.filter(Boolean).length];
  };

  test('are 2,480, and none differs from the atomic model', () => {
    expect(counts({})).toEqual([2480, 0]);
  });

  test('the printed table breaks 1,232, and a link list without write-through 216', () => {
    expect(counts({ printedTable: true })).toEqual([2480, 1232]);
    expect(counts({ disabled: ['link_list_write_through'] })).toEqual([2480, 216]);
  });

  test.each(BYPASS_NAMES.filter((name) => !/^credit_(to|table)|search|link_list/.test(name)))(
    'some differ without %s',
    (name) => {
      let found = false;
      for (const differs of sequences({ disabled: [name] })) if ((found = differs)) break;
      expect(found).toBe(true);
    },
  );
});

describe('a cell and its credit', () => {
  const missed = (disabled) =>
    [-2, -1, 0, 1, 2].filter((lag) => {
      const bench = new BlockBench({ disabled });
      const flow = bench.spentFlow(1, [5]);
      for (let cycle = -2; cycle <= 2; cycle++) {
        const block = bench.next();
        if (cycle === 0) block.arrive(flow);
        if (cycle === lag) block.credit(flow, 5);
      }
      const { stranded } = bench.block.audit();
      expect(bench.block.listOf(bench.queueOf(flow))).toHaveLength(1 - stranded);
      return stranded > 0;
    });

  test.each([
    [[], []],
    [
      ['credit_to_arriving_cell', 'credit_to_stored_cell'],
      [0, 1],
    ],
    [['credit_to_arriving_cell'], [0]],
    [['credit_to_stored_cell'], [1]],
    [['credit_table_write_through'], [-1]],
  ])('without %j miss each other if the credit starts %j cycles later', (disabled, lags) => {
    expect(missed(disabled)).toEqual(lags);
  });
});

describe('multicast', () => {
  test.each([
    [[], NONE, 0],
    [['out_mask_search'], 0, 1],
  ])('without %j, the credit of a copy that has left goes to %i', (disabled, receiver, lost) => {
    const bench = new BlockBench({ disabled });
    const flow = bench.flow(1, [3, 4]);
    bench.alone((block) => block.arrive(flow));
    bench.alone((block) => block.depart(bench.queueOf(flow), 4));
    expect(bench.alone((block) => block.credit(flow, 4))).toBe(receiver);
    expect(bench.pipelines.lostCredits).toBe(lost);
  });

  test('a first cell reserves all its outputs, and a later one its primary and then the rest', () => {
    const bench = new BlockBench();
    const [first, second] = [bench.flow(0, [3, 4]), bench.flow(0, [2, 6, 7])];
    const reserved = () => [0, 1, 2, 3, 4, 5, 6, 7].filter((output) => bench.block.ready.queueFor(output) !== NONE);
    for (const flow of [first, second]) bench.alone((block) => block.arrive(flow));
    const seen = [4, 3, 2, 7, 6].map((output) => {
      const before = reserved();
      bench.alone((block) => block.depart(bench.queueOf(first), output));
      return before;
    });
    expect([...seen, reserved()]).toEqual([[3, 4], [3], [2], [6, 7], [6], []]);
  });
});

describe('the priority enforcer', () => {
  test('turns 1111001101101111 into 1111011111111111', () => {
    const lines = [...'1111001101101111'];
    const bench = new BlockBench({ places: 16 });
    const [wanted, other] = [bench.spentFlow(1, [0]), bench.spentFlow(1, [0])];
    for (const line of lines) bench.alone((block) => block.arrive(line === '0' ? wanted : other));
    const winner = bench.alone((block) => block.credit(wanted, 0));
    expect(lines.map((_, word) => Number(word !== winner)).join('')).toBe('1111011111111111');
  });

  test.each([
    ['static', [256, 0]],
    ['after_winner', [128, 128]],
    ['rotating', [255, 1]],
  ])('%s shares 256 cycles between words 0 and 1 as %j', (kind, shares) => {
    const enforcer = new PriorityEnforcer(kind, 256);
    const wins = [0, 0];
    for (let cycle = 0; cycle < 256; cycle++) {
      const winner = Number(enforcer.distanceTo(1, cycle) < enforcer.distanceTo(0, cycle));
      enforcer.won(winner);
      wins[winner]++;
    }
    expect(wins).toEqual(shares);
  });
});

/** Random legal events. It keeps its own books of every copy and credit, and returns the broken invariants. */
function storm(bench, seed, cycles, { arrival, departure, credit }, sets, eachCycle = () => {}) {
  const random = new Random(seed);
  const { pipelines, links } = bench;
  const flows = sets.map(([rank, outputs]) => ({ flow: bench.flow(rank, outputs), rank, outputs, held: 0 }));
  const [stored, downstream, broken] = [new Map(), [], new Set()];
  const ports = [2, 3, 2, 2, bench.pipelines.wiring.tailWriteStage === 3 ? 4 : 5];
  for (let cycle = 0; cycle < cycles; cycle++) {
    const before = pipelines.accesses.slice();
    const block = bench.next();
    const returning = downstream.length;
    const output = random.below(links);
    const queue = block.ready.queueFor(output);
    const group = flows[random.below(flows.length)];
    if (queue !== NONE && block.mayDepart(queue) && random.uniform() < departure) {
      const place = block.depart(queue, output);
      const { owner, left } = stored.get(place);
      if (!left.delete(output)) broken.add('a copy left twice');
      if (downstream.some(([flow, link]) => flow === owner.flow && link === output)) broken.add('no credit');
      if (owner.rank > 0) downstream.push([owner.flow, output]);
      if (left.size === 0) owner.held -= Number(stored.delete(place));
    } else if (random.uniform() < arrival && (group.outputs.length === 1 || group.rank === 0 || group.held === 0)) {
      const place = block.arrive(group.flow);
      if (stored.has(place)) broken.add('a place was given twice');
      if (place >= 0) stored.set(place, { owner: group, left: new Set(group.outputs) });
      if (place >= 0) group.held++;
    }
    if (returning > 0 && random.uniform() < credit) block.credit(...downstream.splice(random.below(returning), 1)[0]);
    if (pipelines.accesses.some((count, memory) => count - before[memory] > ports[memory])) broken.add('port');
    eachCycle();
  }
  return { flows, stored, downstream, broken: [...broken] };
}

test('under random events the pipelines agree with the atomic model and keep their invariants', () => {
  const outputs = fc.uniqueArray(fc.nat(2), { minLength: 1, maxLength: 3 });
  const chance = fc.constantFrom(0.2, 0.6, 1);
  fc.assert(
    fc.property(
      fc.nat(),
      fc.record({ arrival: chance, departure: chance, credit: chance }),
      fc.array(fc.tuple(fc.nat(2), outputs), { minLength: 1, maxLength: 8 }),
      fc.record({
        places: fc.constantFrom(1, 3, 8, 40),
        enforcer: fc.constantFrom('static', 'after_winner', 'rotating'),
        tailWriteStage: fc.constantFrom(3, 2),
      }),
      (seed, chances, sets, options) => {
        const bench = new BlockBench({ links: 3, ...options });
        const { block, pipelines } = bench;
        const { flows, stored, downstream, broken } = storm(bench, seed, 1000, chances, sets);
        expect([broken, block.audit(), pipelines.lostCredits]).toEqual([[], SOUND, 0]);
        const lists = Array.from({ length: block.ready.queues }, (_, queue) => block.listOf(queue));
        expect(new Set(lists.flat()).size).toBe(lists.flat().length);
        expect([block.freeList.occupied, lists.flat().length + block.creditless]).toEqual([stored.size, stored.size]);
        const { outMask, creditMask } = pipelines.cells;
        expect(outMask.some((mask, place) => mask !== 0 && !stored.has(place))).toBe(false);
        for (const output of [0, 1, 2]) {
          const first = [0, 1, 2].map((rank) => rank * 5 + output).find((queue) => lists[queue].length > 0) ?? NONE;
          const shown = block.ready.queueFor(output);
          if (shown % 5 !== 4) expect(shown).toBe(first);
        }
        for (const { flow, outputs: links } of flows.filter(({ rank }) => rank > 0)) {
          const credits = links.map(
            (link) =>
              ((pipelines.creditTable.of[flow] >> link) & 1) +
              downstream.filter((each) => each[0] === flow && each[1] === link).length +
              [...stored].filter(
                ([at, { owner }]) => owner.flow === flow && ((outMask[at] & creditMask[at]) >> link) & 1,
              ).length,
          );
          expect(credits).toEqual(links.map(() => 1));
        }
      },
    ),
    { numRuns: 100 },
  );
});

test('all 432 combinations of active stages occur, without a mismatch', () => {
  const bench = new BlockBench({ links: 2, places: 128 });
  const sets = Array.from({ length: 60 }, (_, index) => [1, [index % 2]]);
  const seen = new Set();
  storm(bench, 1, 60_000, { arrival: 0.7, departure: 0.7, credit: 0.4 }, sets, () => {
    const { cell1, cell2, cell3, credit1, credit2, credit3, credit4 } = bench.pipelines;
    const credits = [credit1, credit2, credit3, credit4].reduce((bits, { active }) => 2 * bits + Number(active), 0);
    seen.add(credits * 27 + cell1.kind * 9 + cell2.kind * 3 + cell3.kind);
  });
  expect([seen.size, bench.block.audit()]).toEqual([432, SOUND]);
});

test('16 arrivals, 16 departures and 32 credits make 64, 96, 48, 64 and 128 accesses', () => {
  const bench = new BlockBench();
  const credited = Array.from({ length: 32 }, (_, index) => bench.spentFlow(1, [index % 16]));
  const free = Array.from({ length: 16 }, (_, output) => bench.flow(1, [output], false));
  for (const flow of [...free, ...free, ...credited]) bench.alone((block) => block.arrive(flow));
  const before = bench.pipelines.accesses.slice();
  for (let cycle = 0; cycle < 32; cycle++) {
    const block = bench.next();
    if (cycle < 16) block.depart(bench.queueOf(free[cycle]), cycle);
    else block.arrive(free[cycle - 16]);
    block.credit(credited[cycle], cycle % 16);
  }
  expect(bench.block.audit()).toEqual(SOUND);
  expect([...bench.pipelines.accesses].map((count, memory) => count - before[memory])).toEqual([64, 96, 48, 64, 128]);
});

describe('management commands', () => {
  test('read the words of a queue, and write each memory', () => {
    const bench = new BlockBench();
    const [, flow] = [bench.flow(0, [0]), bench.flow(0, [5])];
    for (let cell = 0; cell < 3; cell++) bench.alone((block) => block.arrive(flow));
    const run = (...command) => execute(bench.pipelines, ...command);
    expect([run('vp_out_read', 1), run('out_mask_read', 1), run('credit_mask_modify', 1)]).toEqual([1, 32, 32]);
    expect([run('link_list_read', 1), run('head_tail_read', 5)]).toEqual([0x502, 0x10200]);
    expect(run('credit_mask_modify', 1, 3)).toBe(35);
    for (const memory of ['vp_out', 'out_mask', 'link_list', 'head_tail']) {
      run(`${memory}_write`, 9, 0xabc);
      expect(run(`${memory}_read`, 9)).toBe(0xabc);
    }
    run('link_list_write', 0, 0x502);
    expect(bench.block.listOf(5)).toEqual([0, 2]);
    expect(bench.block.audit()).toEqual({ mismatches: 1, stranded: 1 });
  });

  test('wait for the stage that owns their port', () => {
    const bench = new BlockBench();
    const flow = bench.spentFlow(1, [0]);
    const commands = ['vp_out_read', 'link_list_write', 'credit_mask_modify', 'head_tail_read', 'head_tail_write'];
    const blocked = [0, 1, 2, 3, 4, 5, 6].map((cycle) => {
      const block = bench.next();
      if (cycle === 0) block.arrive(flow);
      if (cycle === 2) block.credit(flow, 0);
      return commands.filter((command) => !portIsIdle(bench.pipelines, command));
    });
    expect(blocked).toEqual([[], commands.slice(0, 2), [], [commands[2]], [commands[3]], [commands[4]], []]);
  });
});
