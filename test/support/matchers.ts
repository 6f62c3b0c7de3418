import { lab, point, trial } from './designs.js';

export const RESERVING = ['icbfs', 'ipcbfs', 'wctr', 'wpim', 'wislip', 'idrr'];
export const EXACT = ['mwl', 'lqf', 'ocf', 'lpf'];
export const ITERATIVE = [...'islip pim irrm eislip dual_rr dsrr token_ring ctr ilag'.split(' '), ...RESERVING];

export const crossbar = (scheduler, more = '') => `crossbar { scheduler = ${scheduler}; ${more} }`;

/** A run of the 16-port switch on which the papers compare schedulers. */
export const compared = (scheduler, traffic, slots, more = '') =>
  point(lab(16, crossbar(scheduler, more)) + trial(traffic, slots, 'warmup = 20%'));

/**
 * Runs a `Rig` with queues that never empty, and counts the cells that each then sends in `slots`.
 * `queues` lists `{ input, output, group }`, or `[input, output]`.
 */
export function saturate(rig, queues, slots) {
  const { datapath, pipeline, host } = rig;
  const flows = queues.map((queue) => (Array.isArray(queue) ? { input: queue[0], output: queue[1] } : queue));
  // Straight into the queues, since a link brings only one cell a slot.
  for (const { input, output, group = host.groups.length } of flows) {
    for (let cell = 0; cell <= slots; cell++) pipeline.fabric.receive(datapath.ledger.arrive(0, input, output, group));
  }
  const left = Array.from({ length: slots }, () => rig.step()).flat();
  return flows.map(
    ({ input, output, group = host.groups.length }) =>
      left.filter((cell) => cell.input === input && cell.output === output && cell.group === group).length,
  );
}
