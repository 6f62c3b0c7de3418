import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { ACTIVATE, PRECHARGE, READ, REFRESH, WRITE } from '../../../../simulator/parts/memory/dram/device/banks.js';
import { DeviceRig } from '../../../support/dram-devices.js';

const between = (min, max) => fc.integer({ min, max });
const oneOf = fc.constantFrom;

const devices = fc
  .record({
    ...{ protocol: oneOf('DDR4', 'HBM2', 'GDDR5'), BL: oneOf(4, 8), hbm_dual_cmd: fc.boolean() },
    ...{
      channels: oneOf(1, 1, 2, 3),
      ranks: between(1, 3),
      bankgroups: oneOf(1, 2, 4),
      banks_per_group: between(1, 5),
    },
    ...{ AL: oneOf(0, 0, 3), CL: between(3, 20), CWL: between(2, 20), tRCDRD: between(4, 20), tRCDWR: between(4, 20) },
    ...{ tRP: between(1, 20), tRAS: between(1, 40), tRC: between(0, 70), tRTP: between(1, 12), tWR: between(0, 20) },
    ...{ tCCD_S: between(1, 6), tCCD_L: between(1, 9), tCCD_L_WR: between(1, 20), tRTRS: between(0, 3) },
    ...{ tWTR_S: between(0, 6), tWTR_L: between(0, 12), tRRD_S: between(0, 6), tRRD_L: between(0, 10) },
    ...{ tFAW: between(0, 50), t32AW: between(0, 500), tPPD: between(0, 4) },
    ...{ tRFC: between(10, 150), tREFI: between(800, 1500), tRFCb: between(5, 90), tREFIb: between(200, 300) },
    refresh_policy: oneOf('RANK_LEVEL_STAGGERED', 'RANK_LEVEL_SIMULTANEOUS', 'BANK_LEVEL_STAGGERED'),
    row_buf_policy: oneOf('OPEN_PAGE', 'OPEN_PAGE', 'CLOSE_PAGE'),
    queue_structure: oneOf('PER_BANK', 'PER_RANK'),
    ...{ cmd_queue_size: between(1, 8), trans_queue_size: between(1, 32), unified_queue: fc.boolean() },
    address_mapping: fc
      .shuffledSubarray(['ch', 'ra', 'bg', 'ba', 'ro', 'co'], { minLength: 6 })
      .map((all) => all.join('')),
  })
  .map(({ ranks, ...keys }) => {
    // Rows of 512 B, so that a bank has 1 MiB.
    const columns = { DDR4: 64, HBM2: 32, GDDR5: 64 / keys.BL }[keys.protocol];
    const size = ranks * keys.bankgroups * keys.banks_per_group;
    return { keys: { ...keys, columns, rows: 2048, channel_size: size }, ranks };
  });

const workloads = fc.record({
  seed: fc.nat(),
  writes: oneOf(0, 0.3, 1),
  jumps: oneOf(0.02, 0.3, 1),
  gap: oneOf(0, 0, 30),
});

/** Offers requests until each is taken, and lets the device finish. */
function drive(keys, { seed, writes, jumps, gap }, count = 300, everyCycle = false) {
  const rig = new DeviceRig(keys);
  const random = new Random(seed);
  let [cycle, address] = [0, 0];
  const pass = (cycles) => {
    for (let left = everyCycle ? cycles : 0; left > 0; left--) rig.advanceTo(cycle + cycles - left);
    rig.advanceTo((cycle += cycles));
  };
  rig.writes = 0;
  for (let tag = 0; tag < count; tag++) {
    address = random.uniform() < jumps ? random.below(2 ** 24) : address + 1;
    const write = random.uniform() < writes;
    while (!rig.memory.request(tag, address, write)) pass(1);
    rig.writes += Number(write);
    pass(random.below(gap + 1));
  }
  for (let left = 1000; left > 0 && rig.memory.held > 0; left--) pass(100);
  return rig;
}

/** What a data sheet forbids, checked against the last command of each sort. It shares no code with the controller. */
function breaches(keys, ranks, commands) {
  const found = [];
  const perRank = keys.bankgroups * keys.banks_per_group;
  const burst = keys.BL / (keys.protocol === 'GDDR5' ? 4 : 2);
  const long = (name) => Math.max(keys[`${name}_S`], keys.bankgroups > 1 ? keys[`${name}_L`] : 0);
  const covered = { RANK_LEVEL_STAGGERED: perRank, RANK_LEVEL_SIMULTANEOUS: ranks * perRank }[keys.refresh_policy] ?? 1;
  const perBank = keys.refresh_policy === 'BANK_LEVEL_STAGGERED';
  const [last, open, activations] = [new Map(), new Map(), Array.from({ length: ranks }, () => [])];
  let data = { end: -Infinity };
  for (const { cycle, command, bank, row } of commands) {
    const [rank, group] = [`rank ${Math.floor(bank / perRank)}`, `group ${Math.floor(bank / keys.banks_per_group)}`];
    const at = (event, place) => last.get(`${event} ${place}`) ?? -Infinity;
    const note = (event, places, when = cycle) => places.forEach((place) => last.set(`${event} ${place}`, when));
    const must = (holds, rule) => holds || found.push(`${rule} at ${cycle}`);
    const after = (event, place, cycles, rule) => must(cycle - at(event, place) >= cycles, rule);
    const isColumn = command === READ || command === WRITE;
    const bus = keys.protocol === 'HBM2' && keys.hbm_dual_cmd && isColumn;
    after('command', bus, 1, 'command bus');
    note('command', [bus]);
    const closable = () =>
      Math.max(
        at('activate', bank) + keys.tRAS,
        at('read', bank) + keys.AL + keys.tRTP,
        at('write', bank) + keys.AL + keys.CWL + burst + keys.tWR,
      );
    if (command === ACTIVATE || command === REFRESH) {
      for (let each = bank; each < bank + (command === REFRESH ? covered : 1); each++) {
        must(!open.has(each), 'an open bank');
        after('precharge', each, keys.tRP, 'tRP');
        after('activate', each, keys.tRC, 'tRC');
        after('refresh', each, perBank ? keys.tRFCb : keys.tRFC, 'tRFC');
        note(command === REFRESH ? 'refresh' : 'activate', [each]);
      }
    }
    if (command === ACTIVATE || (command === REFRESH && perBank)) {
      const earlier = activations[Math.floor(bank / perRank)];
      after('activate', rank, keys.tRRD_S, 'tRRD_S');
      after('activate', group, long('tRRD'), 'tRRD_L');
      must(cycle - (earlier.at(-4) ?? -Infinity) >= keys.tFAW, 'tFAW');
      must(cycle - (earlier.at(-32) ?? -Infinity) >= keys.t32AW, 't32AW');
      earlier.push(cycle);
      note('activate', [rank, group]);
    }
    if (command === ACTIVATE) open.set(bank, row);
    if (command === PRECHARGE) {
      must(open.delete(bank), 'a closed bank');
      must(cycle >= closable(), 'tRAS, tRTP or tWR');
      after('precharge', rank, keys.tPPD, 'tPPD');
      note('precharge', [bank, rank]);
    }
    if (!isColumn) continue;
    const write = command === WRITE;
    const start = cycle + keys.AL + (write ? keys.CWL : keys.CL);
    const turns = write ? data.write === false : data.rank !== rank;
    must(open.get(bank) === row, 'another row');
    after('activate', bank, (write ? keys.tRCDWR : keys.tRCDRD) - keys.AL, 'tRCD');
    after('column', rank, keys.tCCD_S, 'tCCD_S');
    after('column', group, long('tCCD'), 'tCCD_L');
    if (write) after('write', group, keys.tCCD_L_WR, 'tCCD_L_WR');
    if (!write) after('write', rank, keys.CWL + burst + keys.tWTR_S, 'tWTR_S');
    if (!write) after('write', group, keys.CWL + burst + long('tWTR'), 'tWTR_L');
    must(start >= data.end + (turns ? keys.tRTRS : 0), 'data bus');
    data = { end: start + burst, write, rank };
    note('column', [rank, group]);
    note(write ? 'write' : 'read', [bank, group, rank]);
    if (keys.row_buf_policy === 'OPEN_PAGE') continue;
    open.delete(bank);
    note('precharge', [bank], closable());
  }
  return found;
}

describe('on any device and workload', () => {
  test('no command breaks a timing, each request is one read or write, and the ceiling holds', () => {
    const property = fc.property(devices, workloads, ({ keys, ranks }, workload) => {
      const rig = drive(keys, workload);
      expect(rig.device.ranks).toBe(ranks);
      expect(rig.commands.flatMap((commands) => breaches(keys, ranks, commands))).toEqual([]);
      const count = (sort) => rig.commands.flat().filter(({ command }) => command === sort).length;
      expect([rig.done.size, count(READ), count(WRITE)]).toEqual([300, 300 - rig.writes, rig.writes]);
      // A run this short may end before its share of refresh, or begin with a full activation window in hand.
      const cycles = Math.max(...rig.done.values()) + keys.tRFC + (keys.row_buf_policy === 'OPEN_PAGE' ? 0 : 500);
      expect(300 / cycles).toBeLessThanOrEqual(rig.model.ceiling * rig.device.period);
    });
    fc.assert(property, { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 80) });
  });

  test('refreshes keep to their schedule and take turns', () => {
    const property = fc.property(devices, workloads, ({ keys }, workload) => {
      const { device, commands } = drive({ ...keys, channels: 1 }, { ...workload, gap: 0 });
      const { interval, scope } = device.refresh;
      const refreshes = commands[0].filter(({ command }) => command === REFRESH);
      const banks = device.ranks * device.bankGroups * device.banksPerGroup;
      const covered = { bank: 1, rank: banks / device.ranks, channel: banks }[scope];
      expect(refreshes.length).toBeGreaterThanOrEqual(Math.floor(commands[0].at(-1).cycle / interval) - 2);
      refreshes.forEach(({ cycle, bank }, index) => {
        expect(bank).toBe((index * covered) % banks);
        expect(cycle).toBeGreaterThanOrEqual((index + 1) * interval);
      });
    });
    fc.assert(property, { numRuns: 30 });
  });

  test('where time is moved on changes nothing', () => {
    const property = fc.property(devices, workloads, ({ keys }, workload) => {
      const [leaps, steps] = [false, true].map((each) => drive(keys, { ...workload, gap: 200 }, 40, each));
      expect(leaps.done).toEqual(steps.done);
    });
    fc.assert(property, { numRuns: 15 });
  });
});

describe('the made-up device', () => {
  // An address is 4 bits of column, 1 of bank group, 2 of bank, and then the row.
  const [GROUP, BANK, ROW] = [16, 32, 128];
  const HIT = 1 + 12 + 4;

  test('a lone read takes a cycle, CL and the burst, with tRCD on a closed bank and tRP on another row', () => {
    const rig = new DeviceRig();
    expect([0, 1, ROW].flatMap((address, index) => rig.latencies(600 * index, [address]))).toEqual([
      HIT + 11,
      HIT,
      HIT + 24,
    ]);
  });

  test('a lone write does not wait for others, and ends with its data', () => {
    expect(new DeviceRig().latencies(0, [0], true)).toEqual([1 + 11 + 9 + 4]);
  });

  test('hits follow each other by tCCD_L within a bank group, and by tCCD_S across groups', () => {
    const rig = new DeviceRig();
    rig.latencies(0, [0, GROUP, BANK]);
    expect(rig.latencies(600, [0, BANK])).toEqual([HIT, HIT + 6]);
    expect(rig.latencies(1200, [0, GROUP])).toEqual([HIT, HIT + 4]);
  });

  test('a hit passes an older miss', () => {
    const [, miss, hit] = new DeviceRig().latencies(0, [0, ROW, 1]);
    expect([hit, miss]).toEqual([HIT + 11 + 6, HIT + 11 + 30 + 13]);
  });

  test('with closed pages no access hits, and one bank serves one in tRC', () => {
    expect(new DeviceRig({ row_buf_policy: 'CLOSE_PAGE' }).latencies(0, [0, 1])).toEqual([HIT + 11, HIT + 11 + 43]);
  });

  test('the mapping decides which addresses share a channel', () => {
    const latencies = (mapping) => new DeviceRig({ channels: 2, address_mapping: mapping }).latencies(0, [0, 1]);
    expect(latencies('rorababgcoch')).toEqual([HIT + 11, HIT + 11]);
    expect(latencies('rorababgchco')).toEqual([HIT + 11, HIT + 11 + 6]);
  });

  test('a device larger than the addresses still has all its channels reached', () => {
    const rig = new DeviceRig({ channels: 2, rows: 2 ** 24, channel_size: 2 ** 17, address_mapping: 'chrorababgco' });
    expect(rig.latencies(0, [0, 2 ** 30 - 1])).toEqual([HIT + 11, HIT + 11]);
  });

  test('a queue takes trans_queue_size of each sort, or of both if it is unified', () => {
    const taken = (changes) => {
      const { memory } = new DeviceRig({ trans_queue_size: 5, ...changes });
      return Array.from({ length: 20 }, (_, tag) => memory.request(tag, tag, tag % 2 === 0)).filter(Boolean).length;
    };
    expect([taken({}), taken({ unified_queue: true })]).toEqual([10, 5]);
  });

  test.each([3, 3e8])('after %d idle refresh intervals, a read meets the refresh that is under way', (intervals) => {
    const rig = new DeviceRig();
    rig.latencies(0, [0]);
    expect(rig.latencies(4000 * intervals + 40, [0])).toEqual([60 + HIT + 11 - 1]);
    expect(rig.commands[0].length).toBeLessThan(12);
  });
});
