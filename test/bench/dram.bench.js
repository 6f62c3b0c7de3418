import { measure, printTable, reference } from './harness.js';

const CLASSES = 'classes = [{ max_delay = 150 ns; percentile = 99.9% }, { max_delay = 1 us; percentile = 99% }]';
const CASES = {
  dram: ['dram', 'bernoulli { load = 0.6; writes = 0.5 }'],
  'dram, packets': [
    'dram { batch = 4; output_block = 4 cells; prefetch = true }',
    'poisson { load = 0.9; size = [64 B, 576 B, 1500 B]; mix = [50, 26, 24] }',
  ],
  qos_dram: ['qos_dram', 'bernoulli { load = 0.9; writes = 0.5 }'],
  'qos_dram, 2 classes': [`qos_dram { ${CLASSES} }`, 'class_mix { load = 0.9; writes = 1; ratio = [9, 1] }'],
};

const portSlots = reference(16, 4, 2e6).speed;
printTable(
  'DRAMs alone (M requests/s, and their ratio to the port-slots/s of the C++ iSLIP loop)',
  Object.entries(CASES).map(([name, [memory, traffic]]) => {
    const { seconds, run } = measure(`memory M: ${memory}
      experiment Speed on M { traffic Load: ${traffic}; run = 10_000_000 requests }`);
    const speed = run.account.delivered / seconds;
    return { memory: name, requests: (speed / 1e6).toFixed(1), ratio: (speed / portSlots).toFixed(3) };
  }),
);
