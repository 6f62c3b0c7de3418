import { measure, median, printTable, uniformLoad } from './harness.js';

const ITERATIVE = 'pim irrm eislip dual_rr dsrr token_ring ctr ilag wctr icbfs ipcbfs wislip wpim idrr'.split(' ');
const EXACT = ['mwl', 'lqf', 'ocf', 'lpf'];
const RESERVING = ['wctr', 'icbfs', 'ipcbfs', 'wislip', 'wpim', 'idrr'];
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

/** 64 ports under uniform load, in 4,096 busy groups. The idle ones share their port pairs. */
function withIdleGroups(matcher, idle, slots) {
  const group = (name, rate) =>
    `group ${name}[i] { from = mod(i, 64); to = mod(floor(i / 64), 64); sla = { guarantee = ${rate} } }`;
  return `switch Lab {
      ports = 64; rate = 10 Gbps; fabric = ${crossbar(matcher)}
      for i in 0..4095 { ${group('Busy', '50 Mbps')} }
      ${idle > 0 ? `for i in 1..${idle} { ${group('Idle', '10 Mbps')} }` : ''}
    }
    experiment Speed on Lab { traffic Load: bernoulli { load = 0.9 }; run = ${slots} slots }`;
}

/** The difference of a long and a short run leaves out the time to set the groups up and report them. */
function nanosecondsPerCell(matcher, idle) {
  const [short, long] = [1000, 1000 + SLOTS].map((slots) => measure(withIdleGroups(matcher, idle, slots)).seconds);
  return (((long - short) * 1e9) / (0.9 * 64 * SLOTS)).toFixed(0);
}

printTable(
  'The cost of a cell against the number of idle groups (64 ports, ns)',
  RESERVING.map((matcher) => ({
    matcher,
    none: nanosecondsPerCell(matcher, 0),
    '30,000': nanosecondsPerCell(matcher, 30_000),
  })),
);
