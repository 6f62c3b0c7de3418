import { expect, test } from 'vitest';
import { chip } from '../../../../support/atlas-bench.js';
import { expectBoundary, expectWithin, point, rulesOf } from '../../../../support/designs.js';

const LINK = 622.08e6;

/** Three nodes in a row. Near and Far share both trunks, and Local joins Far at the last port. */
const chain = ({ fabric = '', more = '', link = '', near = '', far = '' } = {}) => `${chip(fabric, more, 4)}
  network Chain {
    for i in 0..2 { node Hop[i] { switch = Lab } }
    for i in 0..1 { link Trunk[i] { from = Hop[i].egress[0]; to = Hop[i + 1].ingress[0]; ${link} } }
    circuit Near { from = Hop[0].ingress[1]; to = Hop[2].egress[1]; ${near} }
    circuit Far { from = Hop[0].ingress[2]; to = Hop[2].egress[3]; ${far} }
    circuit Local { from = Hop[2].ingress[2]; to = Hop[2].egress[3]; class = 0 }
  }\n`;

async function run(design, ...sources) {
  const traffic = sources.map((source, index) => `traffic T${index}: constant { ${source} }`).join('\n');
  const result = await point(`${design}experiment Trial on Chain {\n${traffic}\nrun = 1500 slots\n}`);
  const mismatches = Object.entries(result.metrics).filter(([name]) => name.endsWith('.mismatches'));
  expect(mismatches.map(([, { value }]) => value)).toEqual([0, 0, 0]);
  return result;
}

test.each([
  [{}, 1 / 2],
  [{ link: 'latency = 0.5 us' }, 1 / 3],
  [{ link: 'latency = 1 us' }, 1 / 5],
  [{ link: 'latency = 1 us; credits = 3 cells' }, 3 / 5],
  [{ link: 'credits = 2 cells' }, 1],
  [{ link: 'latency = 1 us', near: 'class = 0' }, 1],
])("with %j the links' credits pass %f of the line rate", async (options, share) => {
  const result = await run(chain(options), 'group = Near; load = 1');
  expectWithin(result.value('Near.rate'), share * LINK, 0.005);
  expect(result.value('Chain.loss')).toBe(0);
});

test('a blocked circuit holds one place in each node, and another passes it', async () => {
  const design = chain({ fabric: 'buffer = 4 cells' });
  const result = await run(design, 'group = Near; load = 0.4', 'group = [Far, Local]; load = 0.9');
  expectWithin(result.value('Near.rate'), 0.4 * LINK, 0.005);
  expectWithin(result.value('Far.rate'), 0.1 * LINK, 0.02);
  expect(result.value('Chain.loss')).toBe(0);
});

test('a link that is slower than its port leaves the choice of class to the fabric', async () => {
  const design = chain({ link: 'credits = 8 cells', near: 'class = 0', far: 'credits = 8 cells' })
    .replace('622.08 Mbps', '[600 Mbps, 600 Mbps, 600 Mbps, 200 Mbps]')
    .replace('Hop[i + 1].ingress[0]', 'Hop[i + 1].ingress[3]');
  const result = await run(design, 'group = Near; rate = 50 Mbps', 'group = Far; load = 1');
  expectWithin(result.value('Far.rate'), 150e6, 0.01);
  expect(result.slots('Near.delay_max')).toBeLessThan(20);
});

test('packets cross with a window that holds one', async () => {
  const design = chain({ link: 'credits = 20 cells', near: 'credits = 20 cells' });
  const result = await run(design, 'group = Near; load = 0.5; size = 212 B');
  expectWithin(result.value('Near.rate'), LINK / 2, 0.01);
});

test('a cell that the egress drops gives its credit back', async () => {
  const more = 'egress = { buffer = 1 cells; scheduler = wfq }';
  const design = chain({ more, link: 'credits = 4 cells', near: 'credits = 4 cells; sla = { ceiling = 100 Mbps }' });
  const result = await run(design, 'group = Near; load = 1');
  expect(result.value('Near.loss')).toBeGreaterThan(0.5);
  expectWithin(result.value('Near.rate'), 100e6, 0.02);
});

test('the rules of a node count the circuits through it', () => {
  expect(rulesOf(chain({ fabric: 'reserved = [0, 0, 2]' }))).toEqual([]);
  expectBoundary(
    'credits_exceed_space',
    chain({ fabric: 'reserved = [0, 0, 2]' }),
    chain({ fabric: 'reserved = [0, 0, 1]' }),
  );
});
