import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { kindsOf } from '../../../../simulator/catalogue.js';
import { Random } from '../../../../simulator/core/random.js';
import { fabricRole } from '../../../../simulator/parts/fabric/role.js';
import { linkSchedulerRole } from '../../../../simulator/parts/link-scheduler/role.js';
import { memoryRole } from '../../../../simulator/parts/memory/role.js';
import { matcherRole } from '../../../../simulator/parts/scheduler/role.js';
import { Lull } from '../../../../simulator/parts/switch/lull.js';
import { lab } from '../../../support/designs.js';
import { generatedSwitches } from '../../../support/generated.js';
import { findingsWith, replayed, replayOn } from '../../../support/traces.js';

afterEach(() => vi.restoreAllMocks());

/** Bursts that contend for the ports of a small switch, with that gap in slots between two. */
function bursts(gap, { sized = true, ports = 4, count = 6, first = 0 } = {}) {
  const random = new Random(1, 'bursts');
  const rows = Array.from({ length: 10 * count }, (_, index) => {
    const slot = first + Math.floor(index / 10) * gap + Math.floor((index % 10) / 3);
    return [slot, random.below(ports), random.below(2), ...(sized ? [40 + random.below(300)] : [])].join();
  });
  return [`slot,from,to${sized ? ',size' : ''}`, ...rows].join('\n');
}

const TWENTY_MINUTES = Math.round(1200 / 51.2e-9);
const GROUPS =
  'group A { from = 0..1; to = 0; sla = { guarantee = 1.3 Gbps } }; group B { from = 2; to = 1; sla = { ceiling = 2 Gbps } }';
const names = (role) => kindsOf(role).map(({ name }) => name);
const chain = (fabric, link, rate = '10 Gbps') => `
  switch Near { ports = 4; rate = 10 Gbps; cell = 64 B; fabric = ${fabric} }
  switch Far { ports = 4; rate = ${rate}; cell = 64 B; fabric = ${fabric} }
network Net {
    node X { switch = Near }; node Y { switch = Far }
    link L { from = X.egress[0]; to = Y.ingress[0]; ${link} }
    for i in 1..3 { circuit C[i] { from = X.ingress[i]; to = Y.egress[1]; credits = 6 cells } }
  }`;

const DESIGNS = [
  ...names(fabricRole).map((fabric) => [fabric, lab(4, fabric)]),
  ...names(matcherRole).map((name) => [
    name,
    lab(4, `crossbar { scheduler = ${name}; speedup = ${name === 'hsa' ? 2 : 1.3} }`, GROUPS),
  ]),
  ...names(linkSchedulerRole).map((name) => [
    name,
    lab(4, 'output_queued', `egress = { scheduler = ${name} }; ${GROUPS}`),
  ]),
  ...names(memoryRole).map((name) => [
    name,
    lab(4, 'crossbar', `egress = { memory = ${name} }; lookup = { memory = ${name} }`),
  ]),
  ...['baa', 'hardware_baa'].map((name) => [
    name,
    lab(4, `crossbar { speedup = 3; scheduler = hsa { allocator = ${name} { epoch = 20 slots } } }`, GROUPS),
  ]),
  ...['out_of_order', 'muqpro'].map((name) => [name, lab(4, 'crossbar', `ingress = { manager = ${name} }`)]),
  ...['randomized_dram', 'hybrid'].map((name) => [name, lab(4, 'crossbar', `counters = ${name} { count = 1024 }`)]),
  [
    'probes',
    lab(4, 'crossbar { speedup = 2; scheduler = hsa; measure_lag = true; fairness_window = 50 slots }', GROUPS),
  ],
  ['circuits', lab(4, 'dual_shuffle_exchange { mode = circuit }')],
  [
    'decisions on arrivals',
    lab(4, 'multicast_crossbar { scheduler = dec_bp { trigger = arrivals; clock = 100 MHz } }'),
  ],
  ['pipelined placement', lab(4, 'parallel_memory { placement = pipelined }')],
  ['a network', chain('crossbar', 'latency = 3 us; credits = 6 cells', '3 Gbps')],
  ['a network that holds cells back', chain('crossbar { speedup = 2; scheduler = hsa }', 'credits = 6 cells')],
  [
    'a network with shared credits',
    chain('crossbar { speedup = 4; scheduler = hsa }', 'credits = 6 cells; sharing = per_link'),
  ],
  ['a network of atlas', chain('atlas { clock = 1 GHz }', 'latency = 1 us; credits = 6 cells')],
  ['a network of chips', chain('credit_chip { clock = 1 GHz; window = 6 cells }', 'latency = 100 ns')],
];

async function expectSameUnskipped(trace, text) {
  const skipping = await replayed(trace, text);
  const never = vi.spyOn(Lull.prototype, 'slotsFrom').mockReturnValue(0);
  const stepping = await replayed(trace, text);
  never.mockRestore();
  expect(JSON.parse(JSON.stringify(skipping))).toEqual(JSON.parse(JSON.stringify(stepping)));
}

test.each(DESIGNS)('with %s, skipping changes no result', async (_, design) => {
  await expectSameUnskipped(bursts(1013, { count: 3 }), replayOn(design));
});

test.each(DESIGNS)('with %s, 20 minutes take few steps, and all is accounted for', async (_, design) => {
  const { slotsFrom } = Lull.prototype;
  let steps = 0;
  Lull.prototype.slotsFrom = function (...parameters) {
    if (++steps > 50_000) throw new Error('the gaps are not skipped');
    return slotsFrom.apply(this, parameters);
  };
  const { value, run } = await replayed(bursts(Math.ceil(TWENTY_MINUTES / 5)), replayOn(design)).finally(
    () => (Lull.prototype.slotsFrom = slotsFrom),
  );
  expect(value('Trace.packets')).toBe(60);
  expect(run.length).toBeGreaterThan(1200);
  expect(run.account.inFlight).toBe(0);
});

test.each(
  DESIGNS.filter(
    ([name]) => name.startsWith('a network') || ['atlas', 'credit_chip', 'edf', 'wfq', 'sram'].includes(name),
  ),
)('with %s, a burst fares after hours as it does at once', async (_, design) => {
  // A multiple of the periods of their clocks and refreshes.
  const late = 2 ** 10 * 5 ** 5 * 3 ** 3 * 7 * 11 * 61;
  const [early, later] = await Promise.all(
    [0, late].map((first) => replayed(bursts(0, { count: 1, first }), replayOn(design))),
  );
  const delay = design.includes('network') ? 'Net.delay' : 'Lab.delay';
  expect(later.value(delay) / early.value(delay)).toBeCloseTo(1, 6);
});

test('skipping changes no result of a generated switch', () =>
  fc.assert(
    fc.asyncProperty(generatedSwitches, fc.boolean(), async (generated, sized) => {
      const [trace, text] = [
        bursts(333, { sized, ports: 2, count: 4 }),
        replayOn(generated.split('\nexperiment')[0], '', 'run = 1500 slots'),
      ];
      fc.pre((await findingsWith(trace, text)).every(({ malformed }) => !malformed));
      await expectSameUnskipped(trace, text);
    }),
    { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 8) },
  ));
