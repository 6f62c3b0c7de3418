import { measure, median, printTable } from './harness.js';

const ROUNDS = 3;
const CELLS = 3e6;
const FLOWS = [1024, 8192, 65_536];

/** All flows are active and hold a packet, so the tables and lists of all of them are walked. */
const CASES = {
  out_of_order: (flows) => `out_of_order { flows = ${flows}; backlog = 1 packets }`,
  'out_of_order, no preallocation or bypass': (flows) =>
    `out_of_order { flows = ${flows}; backlog = 1 packets; channels = 7; preallocation = false; bypass = false }`,
};

function nanosecondsPerCell(manager) {
  const { run, seconds } = measure(`manager M: ${manager}
    experiment Speed on M { traffic Load: constant { load = 0.95; size = 270 B }; run = ${CELLS} cells }`);
  // The backlog is only enqueued.
  return (2e9 * seconds) / (run.account.offered - run.account.dropped + run.account.delivered);
}

printTable(
  `Queue managers alone: nanoseconds of CPU for each cell in and out (median of ${ROUNDS} interleaved runs)`,
  Object.entries(CASES).map(([manager, design]) => {
    const rounds = Array.from({ length: ROUNDS }, () => FLOWS.map((flows) => nanosecondsPerCell(design(flows))));
    const costs = FLOWS.map((_, column) => median(rounds.map((round) => round[column])));
    return {
      manager,
      ...Object.fromEntries(FLOWS.map((flows, column) => [`${flows} flows`, costs[column].toFixed(0)])),
      growth: (costs.at(-1) / costs[0]).toFixed(2),
    };
  }),
);
