import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { median, printTable } from './harness.js';

const PORTS = 16;
const FLOW_GROUPS = [1024, 65_536];
const [ROUNDS, SLOTS, LOAD, MOST_GROWTH] = [9, 15_000, 0.8, 2];
const FABRICS = {
  atlas: 'atlas { flow_bits = 16; round_trip = 4 slots }',
  'output_queued (the counts of the groups alone)': 'output_queued',
};

const outfile = fileURLToPath(new URL('../../.cache/atlas-bench.cjs', import.meta.url));
const contents = Object.entries({
  analyse: 'language/files/inputs',
  instantiate: 'simulator/catalogue',
  IntegerList: 'simulator/core/arrays',
  Random: 'simulator/core/random',
  Datapath: 'simulator/parts/switch/datapath',
  Pipeline: 'simulator/parts/switch/pipeline',
  newRun: 'simulator/run/single-run',
})
  .map(([name, file]) => `export { ${name} } from './${file}.js';`)
  .join('');
const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
buildSync({ stdin: { contents, resolveDir }, outfile, bundle: true, platform: 'node', logLevel: 'error' });
const { analyse, instantiate, IntegerList, Random, Datapath, Pipeline, newRun } = createRequire(import.meta.url)(
  outfile,
);

/**
 * Every cell is of a group drawn at random, and is fed straight to the switch, so that the time is the switch's and not
 * that of 65,536 sources. Returns a function that runs more slots and gives the CPU nanoseconds for each cell.
 */
function start(groups, fabric) {
  const text = `switch Lab {
    ports = ${PORTS}; rate = 622.08 Mbps; cell = 53 B
    fabric = ${fabric}
    for i in 0..${groups - 1} { group Flow[i] { from = mod(i, ${PORTS}); to = mod(floor(i / ${PORTS}), ${PORTS}) } }
  }`;
  const datapath = new Datapath(instantiate(analyse([{ text }], [])[0].design.parts[0]).model, newRun(1));
  const [pipeline, { ledger }] = [new Pipeline(datapath), datapath];
  const [random, arrivals] = [new Random(1), new IntegerList()];
  return () => {
    const before = process.cpuUsage();
    for (let left = SLOTS; left > 0; left--, datapath.slot++) {
      arrivals.clear();
      for (let input = 0; input < PORTS; input++) {
        if (random.uniform() >= LOAD) continue;
        const row = random.below(groups / PORTS);
        arrivals.push(ledger.arrive(datapath.slot, input, row % PORTS, row * PORTS + input));
      }
      ledger.deliver(pipeline.step(arrivals));
    }
    return (1e3 * process.cpuUsage(before).user) / (SLOTS * PORTS * LOAD);
  };
}

printTable(
  `${PORTS} ports at load ${LOAD}: CPU ns for each cell, median of ${ROUNDS} interleaved rounds (limit for atlas: ${MOST_GROWTH} times)`,
  Object.entries(FABRICS).map(([name, fabric]) => {
    const runs = FLOW_GROUPS.map((groups) => start(groups, fabric));
    const rounds = Array.from({ length: ROUNDS }, () => runs.map((run) => run()));
    const [few, many] = runs.map((_, index) => median(rounds.map((times) => times[index])));
    if (name === 'atlas' && many > MOST_GROWTH * few) process.exitCode = 1;
    return {
      fabric: name,
      '1,024 flow groups': few.toFixed(0),
      '65,536 flow groups': many.toFixed(0),
      ratio: (many / few).toFixed(2),
    };
  }),
);
