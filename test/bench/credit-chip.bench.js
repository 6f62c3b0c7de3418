import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { median, printTable } from './harness.js';

const PORTS = 4;
const FLOWS = [1024, 8192, 65_536];
const ROUNDS = 9;
const SLOTS = 30_000;

const SWITCHES = {
  binary_wrr: () => 'fabric = output_queued; egress = { scheduler = binary_wrr }',
  credit_chip: (flows) =>
    `fabric = credit_chip { circuits = ${flows / PORTS + PORTS}; dedicated = ${flows / PORTS}; refresh = false }`,
};

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
await build({
  stdin: {
    resolveDir: here('../..'),
    contents: "export { Rig } from './test/support/rig.js'; export { IntegerList } from './simulator/core/arrays.js';",
  },
  bundle: true,
  platform: 'node',
  outfile: here('../../.cache/credit-chip-bench.cjs'),
  logLevel: 'error',
});
const { Rig, IntegerList } = (await import('../../.cache/credit-chip-bench.cjs')).default;

/**
 * Every flow is backlogged: it starts with two cells, and gets a new one for each that leaves. No source runs, since a
 * heap of sources would cost more with the flows whatever the switch. Returns a function that simulates some more
 * slots and gives the CPU nanoseconds for each cell.
 */
function start(parts, flows) {
  const { datapath, pipeline, host } = new Rig(`switch Lab {
    ports = ${PORTS}; rate = 400 Mbps; cell = 53 B; ${parts}
    for i in 0..${flows - 1} {
      group Flow[i] { from = mod(i, ${PORTS}); to = mod(floor(i / ${PORTS}), ${PORTS}); sla = { weight = 1 + mod(floor(i / 16), 15) } }
    } }`);
  const { ledger, cells } = datapath;
  const arrivals = new IntegerList();
  for (const [group, { from, to }] of [...host.groups.entries(), ...host.groups.entries()]) {
    arrivals.push(ledger.arrive(0, from[0], to, group));
  }
  return () => {
    const before = process.cpuUsage();
    let sent = 0;
    for (const end = datapath.slot + SLOTS; datapath.slot < end; datapath.slot++) {
      const departures = pipeline.step(arrivals);
      arrivals.clear();
      for (let index = 0; index < departures.length; index++) {
        const cell = departures.items[index];
        arrivals.push(ledger.arrive(datapath.slot + 1, cells.input[cell], cells.output[cell], cells.group[cell]));
      }
      sent += departures.length;
      ledger.deliver(departures);
    }
    return (1e3 * process.cpuUsage(before).user) / sent;
  };
}

printTable(
  `${PORTS} ports with all flows backlogged (ns of CPU time for each cell, median of ${ROUNDS} interleaved rounds)`,
  Object.entries(SWITCHES).map(([name, parts]) => {
    const runs = FLOWS.map((flows) => start(parts(flows), flows));
    const rounds = Array.from({ length: ROUNDS }, () => runs.map((run) => run()));
    const costs = FLOWS.map((_, index) => median(rounds.map((times) => times[index])));
    return {
      switch: name,
      ...Object.fromEntries(FLOWS.map((flows, index) => [`${flows} flows`, costs[index].toFixed(0)])),
      growth: (costs.at(-1) / costs[0]).toFixed(2),
    };
  }),
);
