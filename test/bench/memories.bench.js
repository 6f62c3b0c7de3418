import { measure, median, printTable, reference } from './harness.js';

const ROUNDS = 3;
const REQUESTS = 4e6;
const HALF_LOAD = 'poisson { load = 0.5 }';
const CLASSES = 'classes = [{ max_delay = 150 ns; percentile = 99.9% }, { max_delay = 1 us; percentile = 99% }]';
const FOUR_BANKS = 'banks = 4; interleaving = [1, 1, 1, 1]; capacity = 200 requests';

// Both saturate the device.
const DEVICE_LOADS = {
  random: 'retrying { load = 1; writes = 1 / 3 }',
  stream: 'stream { load = 1 }',
};

const CASES = {
  sram: ['memory M: sram', HALF_LOAD],
  dram: ['memory M: dram', HALF_LOAD],
  'dram, packets': [
    'memory M: dram { batch = 4; output_block = 4 cells; prefetch = true }',
    'poisson { load = 0.9; size = [64 B, 576 B, 1500 B]; mix = [50, 26, 24] }',
  ],
  stacked_dram: ['memory M: stacked_dram', 'poisson { load = 1.2 }'],
  'stacked_dram, replication': [
    `memory M: stacked_dram { ${FOUR_BANKS}; replication = { copy_time = 1 us; quiesce = drain } }`,
    'poisson { load = 1.4; pattern = moving_hotspot { dwell = 500_000 requests } }',
  ],
  virtual_pipeline: ['memory M: virtual_pipeline', 'bernoulli { load = 1 }'],
  qos_dram: ['memory M: qos_dram', 'bernoulli { load = 0.9; writes = 0.5 }'],
  'qos_dram, 2 classes': [`memory M: qos_dram { ${CLASSES} }`, 'class_mix { load = 0.9; writes = 1; ratio = [9, 1] }'],
  randomized_dram: ['counters M: randomized_dram', 'bernoulli { load = 1 }'],
  hybrid: ['counters M: hybrid', 'bernoulli { load = 1 }'],
  all_sram: ['counters M: all_sram', 'bernoulli { load = 1 }'],
};

const DEVICES = Object.fromEntries(
  ['ddr4', 'ddr5', 'hbm2'].flatMap((preset) =>
    Object.entries(DEVICE_LOADS).map(([name, traffic]) => [
      `${preset}, ${name}`,
      [`memory M: dram { preset = ${preset} }`, traffic],
    ]),
  ),
);

const experiment = (part, traffic, how) => `${part}\nexperiment Speed on M { traffic Load: ${traffic}; ${how} }`;
const rounds = (action) => Array.from({ length: ROUNDS }, action);

const speedRows = (cases) =>
  Object.entries(cases).map(([memory, [part, traffic]]) => {
    const speeds = rounds(() => {
      const { run, seconds } = measure(experiment(part, traffic, `run = ${REQUESTS} requests`));
      return { ours: run.account.delivered / seconds, theirs: reference(16, 4, 2e6).speed };
    });
    return {
      memory,
      'M requests/s': (median(speeds.map(({ ours }) => ours)) / 1e6).toFixed(1),
      ratio: median(speeds.map(({ ours, theirs }) => ours / theirs)).toFixed(3),
    };
  });

printTable(
  `Memories alone, against the port-slots/s of the C++ loop on 16 ports (median of ${ROUNDS} interleaved runs)`,
  speedRows(CASES),
);
printTable('The same for DRAM devices, in which each request is several timed commands', speedRows(DEVICES));

printTable(
  `Exact solutions of the stacked DRAM (median of ${ROUNDS})`,
  [
    ['Poisson', '', 'poisson { load = 1.2 }'],
    ['bursty', '', 'bursty { load = 1.2; burst = 10 }'],
    ['Poisson, room for 500', 'capacity = 500 requests', 'poisson { load = 1.2 }'],
  ].map(([chain, body, traffic]) => {
    const design = experiment(`memory M: stacked_dram { ${body} }`, traffic, 'method = exact');
    return { chain, seconds: median(rounds(() => measure(design).seconds)).toFixed(2) };
  }),
);

// What the editor waits for. A first check of the kind, so none of its code is compiled or remembered yet.
printTable(
  'Checking one memory, its figures and the search for its fixes included',
  [
    'memory M: stacked_dram',
    'memory M: virtual_pipeline { queue = 8; target_time_to_stall = 1000 h }',
    'counters M: randomized_dram { cache = 1000; queue = 10; target_overflow = 1e-14 }',
    'memory M: qos_dram',
    'memory M: dram',
  ].map((design) => ({
    kind: /: (\w+)/.exec(design)[1],
    milliseconds: median(rounds(() => 1e3 * measure(design, 'check').elapsed)).toFixed(0),
  })),
);
