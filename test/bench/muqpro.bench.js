import { measure, median, printTable } from './harness.js';

const FLOWS = [1024, 65_536];
const ROUNDS = 3;
const CELLS = 2_000_000;

const WORKLOADS = {
  forwarding: ['', 'load = 0.9'],
  'selective discard': ['admission = selective_discard', 'load = 2'],
  'two-level credits': ['flow_control = two_level; credit_delay = 100 us', 'load = 0.9'],
  reassembly: ['workload = reassembly', 'load = 0.9; size = 500 B'],
  queues: ['workload = queues', 'load = 0.9'],
};

function design([body, traffic], flows) {
  return `manager Lab: muqpro {
      queues = ${body.includes('two_level') ? 3 * flows : flows}; cells = 2^18; width = 32 bit; clock = 50 MHz; ${body} }
    experiment Speed on Lab { traffic Load: poisson { ${traffic} }; run = ${CELLS} cells }`;
}

function nanosecondsPerCell(text) {
  const { seconds, run } = measure(text);
  return (1e9 * seconds) / run.account.offered;
}

printTable(
  `muqpro alone, ns for each cell by flows (CPU time of a whole run of ${CELLS} cells, median of ${ROUNDS})`,
  Object.entries(WORKLOADS).map(([workload, parts]) => {
    const rounds = Array.from({ length: ROUNDS }, () => FLOWS.map((flows) => nanosecondsPerCell(design(parts, flows))));
    const costs = FLOWS.map((_, index) => median(rounds.map((round) => round[index])));
    return {
      workload,
      ...Object.fromEntries(FLOWS.map((flows, index) => [`${flows} flows`, costs[index].toFixed(0)])),
      'most / fewest': (costs.at(-1) / costs[0]).toFixed(2),
    };
  }),
);
