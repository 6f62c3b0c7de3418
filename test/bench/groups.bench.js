import { measure, median, printTable } from './harness.js';

const PORTS = 64;
const ROUNDS = 3;
const [SHORT, LONG] = [10_000, 210_000];
const LOAD = 0.9;

const SWITCHES = {
  hsa: 'fabric = crossbar { speedup = 2; scheduler = hsa }',
  'hsa with baa': 'fabric = crossbar { speedup = 2; scheduler = hsa { allocator = baa } }',
  'output_queued with wfq': 'fabric = output_queued; egress = { scheduler = wfq }',
};

/** One busy group at each port, and `idle` more that are sold a guarantee and send nothing. */
function design(parts, idle, slots) {
  const sleepers = `for i in 1..${idle} {
    group Idle[i] { from = mod(i, ${PORTS}); to = mod(floor(i / ${PORTS}), ${PORTS}); sla = Small } }`;
  return `sla Small { guarantee = 1 Mbps }
    switch Lab {
      ports = ${PORTS}; rate = 10 Gbps; cell = 64 B; ${parts}
      for i in 0..${PORTS - 1} { group Busy[i] { from = i; to = mod(i + 1, ${PORTS}); sla = { guarantee = 5 Gbps } } }
      ${idle > 0 ? sleepers : ''}
    }
    experiment Speed on Lab { traffic Load: bernoulli { group = Busy; load = ${LOAD} }; run = ${slots} slots }`;
}

const seconds = (text, action) => median(Array.from({ length: ROUNDS }, () => measure(text, action).seconds));

// Every group is built and reported once whatever the run's length, so a cell's cost is the slope between two runs.
printTable(
  `${PORTS} ports with idle groups (CPU time, median of ${ROUNDS})`,
  Object.entries(SWITCHES).flatMap(([name, parts]) =>
    [0, 30_000].map((idle) => {
      const [short, long] = [SHORT, LONG].map((slots) => seconds(design(parts, idle, slots)));
      return {
        switch: name,
        'idle groups': idle,
        'check (s)': seconds(design(parts, idle, SHORT), 'check').toFixed(2),
        [`${SHORT} slots (s)`]: short.toFixed(2),
        'ns per further cell': ((1e9 * (long - short)) / ((LONG - SHORT) * PORTS * LOAD)).toFixed(0),
      };
    }),
  ),
);
