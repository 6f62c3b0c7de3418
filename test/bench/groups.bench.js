import { measure, median, printTable } from './harness.js';
import { pointOf, slotLoop } from './slot-loop.js';

const PORTS = 64;
const IDLE = 30_000;
const ROUNDS = 9;
const SLOTS = 10_000;
const LOAD = 0.9;

const SWITCHES = {
  hsa: 'fabric = crossbar { speedup = 2; scheduler = hsa }',
  'hsa with baa': 'fabric = crossbar { speedup = 2; scheduler = hsa { allocator = baa } }',
  ...Object.fromEntries(
    ['wctr', 'icbfs', 'ipcbfs', 'wislip', 'wpim', 'idrr'].map((name) => [
      name,
      `fabric = crossbar { scheduler = ${name} { iterations = 6 } }`,
    ]),
  ),
  'output_queued with wfq': 'fabric = output_queued; egress = { scheduler = wfq }',
};

/** One busy group at each port, and `idle` more that are sold a guarantee and send nothing. */
function design(parts, idle) {
  const sleepers = `for i in 1..${idle} {
    group Idle[i] { from = mod(i, ${PORTS}); to = mod(floor(i / ${PORTS}), ${PORTS}); sla = Small } }`;
  return `sla Small { guarantee = 1 Mbps }
    switch Lab {
      ports = ${PORTS}; rate = 10 Gbps; cell = 64 B; ${parts}
      for i in 0..${PORTS - 1} { group Busy[i] { from = i; to = mod(i + 1, ${PORTS}); sla = { guarantee = 5 Gbps } } }
      ${idle > 0 ? sleepers : ''}
    }
    experiment Speed on Lab { traffic Load: bernoulli { group = Busy; load = ${LOAD} }; run = ${SLOTS} slots }`;
}

printTable(
  `${PORTS} ports, without and with ${IDLE} idle groups (cells: CPU time, median of ${ROUNDS} interleaved rounds)`,
  Object.entries(SWITCHES).map(([name, parts]) => {
    const [few, many] = [0, IDLE].map((idle) => slotLoop(pointOf(design(parts, idle)), SLOTS));
    const rounds = Array.from({ length: ROUNDS }, () => [few(), many()]);
    return {
      switch: name,
      'ns per cell': median(rounds.map(([time]) => time)).toFixed(0),
      'with idle groups': median(rounds.map(([, time]) => time)).toFixed(0),
      'check (s)': measure(design(parts, IDLE), 'check').elapsed.toFixed(2),
    };
  }),
);

const { seconds, megabytes } = measure(design(SWITCHES['hsa with baa'], IDLE));
printTable(`A whole run of ${SLOTS} slots with the idle groups, building and reporting included`, [
  { seconds: seconds.toFixed(1), 'peak MB': megabytes.toFixed(0) },
]);
