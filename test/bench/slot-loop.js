import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// Building and reporting the groups takes the same time in a run of any length, so the slot loop is timed on its own.
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
await build({
  stdin: {
    resolveDir: here('../..'),
    contents: `export { analyse } from './language/files/inputs.js';
      export { instantiate } from './simulator/catalogue.js';
      export { Random } from './simulator/core/random.js';
      export { GroupQueues } from './simulator/parts/link-scheduler/group-queues.js';
      export { Datapath } from './simulator/parts/switch/datapath.js';
      export { newRun } from './simulator/run/single-run.js';`,
  },
  bundle: true,
  platform: 'node',
  outfile: here('../../.cache/slot-loop.cjs'),
  logLevel: 'error',
});
export const inside = (await import('../../.cache/slot-loop.cjs')).default;
const { analyse, instantiate, newRun } = inside;

export const pointOf = (text) => analyse([{ text }], [])[0].design.experiments[0].points[0];

/** Returns a function that simulates that many more slots and gives the CPU nanoseconds for each cell. */
export function slotLoop(point, slots) {
  const subject = instantiate(point.subject);
  const simulation = subject.kind.testbed(subject).start(newRun(1), instantiate(point.experiment, subject).members);
  let slot = 0;
  return () => {
    const [{ offered }, before] = [simulation.account(), process.cpuUsage()];
    simulation.advanceTo((slot += slots));
    return (1e3 * process.cpuUsage(before).user) / (simulation.account().offered - offered);
  };
}
