const FABRICS = [
  'crossbar { speedup = 2; scheduler = hsa }',
  'output_queued',
  'crossbar { scheduler = icbfs { iterations = 4 } }',
  'shared_memory { buffer = 4 MB; admission = dynamic_threshold }',
];

function site(index, groups) {
  const customers = Array.from({ length: groups }, (_, each) =>
    each % 4 === 0
      ? `  group C${each} { from = ${each % 16}; to = ${(each * 7) % 16}; sla = Premium${index} }`
      : `  group C${each} { from = ${each % 16}; to = ${(each * 7) % 16}; sla = { guarantee = ${10 + (each % 80)} Mbps } }`,
  );
  return `/** Site ${index}. */
sla Premium${index} {
  guarantee = Rate / 500
  max_delay = 1 ms
}

memory Table${index}: stacked_dram {
  vaults = 32
  banks = 2
  latency = 25 ns // of one access
}

switch Site${index} {
  ports = 16
  rate = Rate
  cell = 64 B
  lookup = { memory = Table${index}; accesses = 2 }
  fabric = ${FABRICS[index % FABRICS.length]}
${index % 2 === 1 ? '  egress = { scheduler = wfq }' : ''}
${customers.join('\n')}
}

experiment Sweep${index} on Site${index} {
  traffic Load: bernoulli { load = 0.5 }
  sweep Load.load in 0.1..0.9 step 0.1
  run = 100_000 slots

  expect Site${index}.loss == 0
  expect C0.delay < 1 ms
}
`;
}

/** A design of 1,000 lines without loops: `sites` switches, each with a table, its customers and a sweep. */
export function longDesign(sites) {
  const groups = Math.ceil(998 / sites) - 30;
  return `let Rate = 10 Gbps\n\n${Array.from({ length: sites }, (_, index) => site(index, groups)).join('\n')}`;
}
