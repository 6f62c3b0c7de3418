import fc from 'fast-check';
import { expect, test } from 'vitest';
import { instantiate } from '../../../../simulator/catalogue.js';
import { Random } from '../../../../simulator/core/random.js';
import { Source } from '../../../../simulator/parts/traffic/source.js';
import { pointWith } from '../../../support/data-files.js';
import { analysisOf, expectBoundary, expectWithin, lab, point, rulesOf, trial } from '../../../support/designs.js';

/** The first packets of one source, with times in bytes on its link. */
function packetsOf(body, load, seed, count) {
  const [{ subject, experiment }] = analysisOf(lab(8, 'output_queued') + trial(`flows { load = 1; ${body} }`, 100))
    .design.experiments[0].points;
  const traffic = instantiate(experiment, instantiate(subject)).members[0].model;
  const timing = { load, slotted: true, ticksPerItem: traffic.packets.meanSize / 8, tick: 1 };
  const source = new Source(traffic, new Random(seed), timing, traffic.pattern.spread(0, 8));
  const { bits, flowBits } = source.process.flows;
  return Array.from({ length: count }, () => {
    const [time, target, at] = [source.due, source.emit(), source.position - 1];
    return { time, target, bytes: bits[at] / 8, begins: flowBits[at] / 8 };
  });
}

test('a flow is one run of packets to one egress, which carry its bytes exactly', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 20_000 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(sizes, fc.integer({ min: 64, max: 1500 }), fc.nat(), (bytes, longest, seed) => {
      const body = `size = [${bytes.map((each) => `${each} B`)}]; packet = ${longest} B`;
      let [left, before] = [0, undefined];
      for (const packet of packetsOf(body, 0.7, seed, 200)) {
        const idle = before ? packet.time - before.time - before.bytes : 0;
        expect(idle).toBeGreaterThan(-1e-6);
        if (left === 0) expect(bytes).toContain((left = packet.begins));
        else expect([packet.begins, packet.target, idle < 1e-6]).toEqual([0, before.target, true]);
        expect(packet.bytes).toBe(Math.min(left, longest));
        [left, before] = [left - packet.bytes, packet];
      }
    }),
    { numRuns: 12 },
  );
});

test('arrivals are Poisson: as in any M/G/1 queue, the share of flows that must wait is the load', () => {
  const packets = packetsOf('size = [500 B, 4000 B]', 0.6, 1, 60_000);
  const waited = packets.flatMap(({ begins, time }, index) =>
    begins && index ? time - packets[index - 1].time - packets[index - 1].bytes < 1e-6 : [],
  );
  expectWithin(waited.filter(Boolean).length / waited.length, 0.6, 0.03);
});

test('a switch is offered the load, in packets cut from the flows of a file', async () => {
  const design = lab(4, 'output_queued') + trial('flows { load = 0.4; size = cdf { file = "f.cdf" } }', 150_000);
  const { value } = await pointWith(design, { 'f.cdf': '0 0\n1000 0.8\n9000 1' });
  expectWithin(value('Lab.offered'), 0.4, 0.05);
  expectWithin(value('Load.flow_size'), 8 * 1400, 0.04);
  expectWithin(value('Load.flow_rate'), (0.4 * 40e9) / (8 * 1400), 0.03);
});

test('flows cross a network', async () => {
  const { value } = await point(`${lab(2, 'output_queued')}
    network Net {
      node A { switch = Lab }; node B { switch = Lab }
      link L { from = A.egress[0]; to = B.ingress[0] }
      circuit C { from = A.ingress[1]; to = B.egress[1] }
    }
    experiment E on Net { traffic T: flows { rate = 3 Gbps; size = 2 kB }; run = 200_000 slots }`);
  expectWithin(value('C.rate'), 3e9, 0.08);
  expectWithin(value('T.flow_rate'), 3e9 / 16_000, 0.08);
  expect(value('T.flow_size')).toBe(16_000);
});

test('flows need a switch, and one egress each', () => {
  const design = (pattern) =>
    lab(2, 'output_queued') + trial(`flows { load = 0; size = 1 kB; pattern = ${pattern} }`, 100);
  expectBoundary('traffic_misfit', design('uniform'), design('fanout'));
  expect(
    rulesOf(
      'memory M: sram { latency = 1 ns }\nexperiment E on M { traffic T: flows { load = 1; size = 1 kB }; run = 1 us }',
    ),
  ).toContain('traffic_misfit');
});
