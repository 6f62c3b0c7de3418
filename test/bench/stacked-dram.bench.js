import { measure, median, printTable } from './harness.js';

const ROUNDS = 3;
const REQUESTS = 10e6;
const POISSON = 'poisson { load = 1.2 }';
const FOUR_BANKS = 'banks = 4; interleaving = [1, 1, 1, 1]; capacity = 200 requests';

function seconds(body, traffic, how) {
  const text = `memory Table: stacked_dram { ${body} }\nexperiment Speed on Table { traffic T: ${traffic}; ${how} }`;
  return median(Array.from({ length: ROUNDS }, () => measure(text).seconds));
}

printTable(
  `Exact solutions of the stacked DRAM (CPU seconds, median of ${ROUNDS})`,
  [
    ['Poisson', 10_607, '', POISSON],
    ['bursty', 31_821, '', 'bursty { load = 1.2; burst = 10 }'],
    ['Poisson, room for 500', 131_207, 'capacity = 500 requests', POISSON],
  ].map(([chain, states, body, traffic]) => ({
    chain,
    states,
    seconds: seconds(body, traffic, 'method = exact').toFixed(2),
  })),
);

printTable(
  `The stacked DRAM alone (M requests per CPU second, median of ${ROUNDS})`,
  [
    ['least_busy', '', POISSON],
    ['first_idle, polling', 'dispatch = first_idle; poll = 10 ns', POISSON],
    [
      'replication',
      `${FOUR_BANKS}; replication = { copy_time = 1 us; quiesce = drain }`,
      'poisson { load = 1.4; pattern = moving_hotspot { dwell = 500_000 requests } }',
    ],
  ].map(([controller, body, traffic]) => ({
    controller,
    speed: (REQUESTS / 1e6 / seconds(body, traffic, `run = ${REQUESTS} requests`)).toFixed(1),
  })),
);
