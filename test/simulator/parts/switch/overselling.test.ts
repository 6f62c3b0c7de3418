import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectBoundary, figure, finding, findings, fixed, lab, rulesOf } from '../../../support/designs.js';

const HSA = 'crossbar { speedup = 2; scheduler = hsa }';
const sold = (name, from, to, rate) => `group ${name} { from = ${from}; to = ${to}; sla = { guarantee = ${rate} } }\n`;

describe('oversold_egress', () => {
  const three = (gold) =>
    lab(4, HSA, sold('Gold', 0, 3, gold) + sold('Silver', 1, 3, '1 Gbps') + sold('Bronze', 2, 3, '1 Gbps'));

  test('names the port, the numbers, the groups and the cure', () => {
    expect(expectBoundary('oversold_egress', three('8 Gbps'), three('8.5 Gbps'))).toMatchObject({
      severity: 'error',
      line: 6,
      message: 'port 3 is sold 10.5 Gbps but carries 10 Gbps (500 Mbps over)',
      detail: 'Gold 8.5 Gbps, Silver 1 Gbps, Bronze 1 Gbps',
      fixes: [{ title: 'lower Gold to 8 Gbps' }, { title: 'scale these guarantees by 0.95238' }],
    });
    expect(figure(three('8.5 Gbps'), 'Lab.headroom')).toBe(-5e8);
  });

  test('sees one bit in a second, with the digits to show it', () => {
    expect(finding(three('8 Gbps + 1 bps'), 'oversold_egress').message).toBe(
      'port 3 is sold 10.000000001 Gbps but carries 10 Gbps (1 bps over)',
    );
  });

  test.each([7, 3000])('%i equal shares fill a link and do not oversell it', (count) => {
    expect(rulesOf(lab(4, HSA, `for i in 1..${count} { ${sold('G[i]', 0, 3, `10 Gbps / ${count}`)} }`))).toEqual([]);
  });

  test('the setup of Balakrishnan et al. is 12.78 Mbps over (recomputed)', () => {
    const design = readFileSync('examples/faulty/oversold.switch', 'utf8');
    const { message, fixes } = expectBoundary('oversold_egress', design.replace('60 Mbps', '47.22 Mbps'), design);
    expect([message, fixes[0].title]).toEqual([
      'port 0 is sold 10.01 Gbps but carries 10 Gbps (12.78 Mbps over)',
      'lower Extra to 47.22 Mbps',
    ]);
  });

  test('a shared SLA is lowered once for all its groups', () => {
    const design = `sla Basic { guarantee = 4 Gbps }\n${lab(4, HSA, 'for i in 0..2 { group G[i] { from = i; to = 3; sla = Basic } }')}`;
    expect(finding(design, 'oversold_egress').fixes[0].title).toBe('lower Basic (3 groups) to 3.333 Gbps');
    expect(fixed(design, 'oversold_egress')).toContain('sla Basic { guarantee = 3.333 Gbps }');
  });

  test('each port has its own rate', () => {
    const design = (to) =>
      lab(2, HSA, sold('G', 0, to, '2 Gbps')).replace('rate = 10 Gbps', 'rate = [10 Gbps, 1 Gbps]');
    expectBoundary('oversold_egress', design(0), design(1));
  });
});

describe('oversold_ingress', () => {
  test('groups on one ingress', () => {
    const design = (rate) => lab(4, HSA, sold('A', 0, 1, '6 Gbps') + sold('B', 0, 2, rate));
    expect(expectBoundary('oversold_ingress', design('4 Gbps'), design('5 Gbps')).message).toBe(
      'ingress port 0 is sold 11 Gbps but carries 10 Gbps (1 Gbps over)',
    );
  });

  test('a spanning group is not charged to each ingress, and the minimum cut is named', () => {
    const design = (rate) =>
      lab(
        4,
        HSA,
        sold('A', 1, 0, '8 Gbps') +
          sold('B', '[1, 2]', 1, rate) +
          sold('C', 2, 2, '6 Gbps') +
          sold('Apart', 3, 3, '9 Gbps'),
      );
    expect(expectBoundary('oversold_ingress', design('6 Gbps'), design('7 Gbps'))).toMatchObject({
      message: 'ingress ports 1..2 are sold 21 Gbps but together carry 20 Gbps (1 Gbps over)',
      detail: 'A 8 Gbps, B 7 Gbps, C 6 Gbps',
    });
  });
});

test('both rules agree with trying every set of ports, and their fixes end them', () => {
  const group = fc.record({
    from: fc.uniqueArray(fc.nat(3), { minLength: 1, maxLength: 3 }),
    to: fc.nat(3),
    gbps: fc.integer({ min: 1, max: 12 }),
  });
  fc.assert(
    fc.property(fc.array(group, { maxLength: 7 }), fc.boolean(), (groups, scale) => {
      const total = (chosen) => groups.filter(chosen).reduce((sum, { gbps }) => sum + gbps, 0);
      const sets = Array.from({ length: 16 }, (_, mask) => [0, 1, 2, 3].filter((port) => mask & (1 << port)));
      let design = lab(
        4,
        HSA,
        groups.map(({ from, to, gbps }, index) => sold(`G${index}`, `[${from}]`, to, `${gbps} Gbps`)).join(''),
      );
      expect(rulesOf(design).includes('oversold_egress')).toBe(
        [0, 1, 2, 3].some((port) => total(({ to }) => to === port) > 10),
      );
      expect(rulesOf(design).includes('oversold_ingress')).toBe(
        sets.some((set) => total(({ from }) => from.every((port) => set.includes(port))) > 10 * set.length),
      );
      const oversold = () => findings(design).filter(({ rule }) => rule.startsWith('oversold'));
      for (let rounds = 8; rounds > 0 && oversold().length > 0; rounds--) {
        const [{ rule, fixes }] = oversold();
        design = fixed(design, rule, scale ? fixes.length - 1 : 0);
      }
      expect(oversold()).toEqual([]);
    }),
    { numRuns: 150 },
  );
});
