import { measure, median, printTable, uniformLoad } from './harness.js';

const ITERATIVE = 'pim irrm eislip dual_rr dsrr token_ring ctr ilag wctr icbfs ipcbfs wislip wpim idrr'.split(' ');
const EXACT = ['mwl', 'lqf', 'ocf', 'lpf'];
const ROUNDS = 3;
const SLOTS = 300_000;

const crossbar = (name) => `crossbar { scheduler = ${name} ${EXACT.includes(name) ? '' : '{ iterations = 5 }'} }`;
const nanosecondsPerPortSlot = (name, slots) =>
  (measure(uniformLoad(32, crossbar(name), slots)).seconds * 1e9) / (32 * slots);

printTable(
  `Matchers on 32 ports at load 0.9 (CPU time, median of ${ROUNDS} runs, each beside one of iSLIP)`,
  [...ITERATIVE, ...EXACT].map((matcher) => {
    const rounds = Array.from({ length: ROUNDS }, () => ({
      islip: nanosecondsPerPortSlot('islip', SLOTS),
      own: nanosecondsPerPortSlot(matcher, EXACT.includes(matcher) ? SLOTS / 5 : SLOTS),
    }));
    return {
      matcher,
      'ns per port-slot': median(rounds.map(({ own }) => own)).toFixed(0),
      'times iSLIP': median(rounds.map(({ own, islip }) => own / islip)).toFixed(2),
    };
  }),
);
