import { measure, printTable } from './harness.js';

const HOPS = 1e7;
const [PORTS, LOAD] = [4, 0.8];
const MOST_RATIO = 2;

/** A ring of nodes. At each, one circuit joins for three links and two others only cross that node. */
function ring(nodes, fabric, link, hops) {
  const hopsPerSlot = nodes * LOAD * (4 / 3 + 2);
  return `switch Chip { ports = ${PORTS}; rate = 10 Gbps; cell = 64 B; ${fabric} }
    network Ring {
      for i in 0..${nodes - 1} {
        node Hop[i] { switch = Chip }
        link Trunk[i] { from = Hop[i].egress[0]; to = Hop[mod(i + 1, ${nodes})].ingress[0]; latency = 100 ns; ${link} }
        circuit Far[i] { from = Hop[i].ingress[1]; to = Hop[mod(i + 3, ${nodes})].egress[1] }
        for j in 2..3 { circuit Near[i][j] { from = Hop[i].ingress[j]; to = Hop[i].egress[j] } }
      }
    }
    experiment Speed on Ring {
      traffic Long: bernoulli { group = Far; load = ${LOAD / 3} }
      traffic Short: bernoulli { group = Near; load = ${LOAD} }
      run = ${Math.max(30, Math.round(hops / hopsPerSlot))} slots
    }`;
}

const CASES = [
  ['output_queued, no credits', 'fabric = output_queued', ''],
  [
    'islip and drr, 8 credits',
    'fabric = crossbar { speedup = 2; scheduler = islip }; egress = { scheduler = drr }',
    'credits = 8 cells',
  ],
];

printTable(
  `Nanoseconds for each cell in each node of a ring, less the time of a run of 30 slots (limit: ${MOST_RATIO} times from 4 to 64 nodes)`,
  CASES.map(([nodes, fabric, link]) => {
    const seconds = (count, hops) => measure(ring(count, fabric, link, hops)).seconds;
    const [few, many] = [4, 64].map((count) => (1e9 * (seconds(count, HOPS) - seconds(count, 0))) / HOPS);
    if (many / few > MOST_RATIO) process.exitCode = 1;
    return { nodes, 'with 4': few.toFixed(0), 'with 64': many.toFixed(0), ratio: (many / few).toFixed(2) };
  }),
);
