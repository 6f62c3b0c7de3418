import { describe, expect, test } from 'vitest';
import { kindsOf } from '../../../../simulator/catalogue.js';
import { memoryRole } from '../../../../simulator/parts/memory/role.js';
import { expectWithin, findings, fixed, point, reportOf, trial } from '../../../support/designs.js';

const POSITIONS = {
  lookup: ['slow_lookup', 'fabric = output_queued; lookup = { memory = M }'],
  ingress: ['slow_buffer', 'fabric = crossbar; ingress = { memory = M; buffer = 500 cells }'],
  egress: ['slow_buffer', 'fabric = output_queued; egress = { memory = M; buffer = 500 cells }'],
  shared: ['slow_buffer', 'fabric = shared_memory { memory = M; buffer = 2000 cells }'],
};

describe.each(kindsOf(memoryRole).map(({ name }) => name))('%s', (kind) => {
  describe.each(Object.entries(POSITIONS))('as the %s memory', (_, [rule, body]) => {
    const design = (rate) => `memory M: ${kind}\nswitch Lab { ports = 4; rate = ${rate} bps; cell = 64 B; ${body} }\n`;
    const ceiling = reportOf(design(1e14)).figures['Lab.ceiling'].value;
    const run = (rate) => point(design(rate) + trial('bernoulli { load = 0.8 }', 10_000));

    test('with enough bandwidth, it carries the load', async () => {
      expect(findings(design(ceiling / 12))).toEqual([]);
      const result = await run(ceiling / 12);
      expectWithin(result.value('Lab.throughput'), result.value('Lab.offered'), 0.005);
      expect([result.value('Lab.loss'), result.unstable]).toEqual([0, false]);
      expect(result.value('M.request_rate')).toBeGreaterThan(0);
    });

    test('with too little, it is named, stays under the ceiling, and loses the rest', async () => {
      expect(findings(design(ceiling / 2)).map((each) => each.rule)).toEqual([rule]);
      expect(findings(fixed(design(ceiling / 2), rule)).map((each) => each.rule)).not.toContain(rule);
      const result = await run(ceiling / 2);
      // A memory with random access times may pass its mean ceiling within the interval.
      expect(result.metrics['Lab.throughput'].low * 2 * ceiling).toBeLessThanOrEqual(ceiling * 1.001);
      expect(result.value('Lab.throughput')).toBeGreaterThan(0.1);
      expect(result.value('Lab.loss')).toBeGreaterThan(0.3);
    });
  });
});
