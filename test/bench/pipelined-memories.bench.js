import { measure, printTable } from './harness.js';

const REQUESTS = 1e7;
const LEAST_PER_SECOND = 3e6;

const CASES = [
  ['memory', 'virtual_pipeline'],
  ['memory', 'virtual_pipeline { bus = work_conserving }'],
  ['counters', 'randomized_dram'],
  ['counters', 'hybrid'],
  ['counters', 'all_sram'],
];

printTable(
  `Ten million random requests, one in every cycle, checking included (at least ${LEAST_PER_SECOND / 1e6} million a second)`,
  CASES.map(([role, kind]) => {
    const { seconds, run } = measure(`${role} Part: ${kind}
      experiment Speed on Part { traffic Load: bernoulli { load = 1 }; run = ${REQUESTS} requests }`);
    const speed = run.account.delivered / seconds;
    if (speed < LEAST_PER_SECOND) process.exitCode = 1;
    return { kind, 'million/s': (speed / 1e6).toFixed(1), 'fast enough': speed < LEAST_PER_SECOND ? 'NO' : 'yes' };
  }),
);
