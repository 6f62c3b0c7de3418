import { readdirSync } from 'node:fs';
import { DOMParser } from 'linkedom';
import { expect, test } from 'vitest';
import { escapeXml } from '../../../language/diagram/markup.js';
import { draw, pictureOf } from '../../../language/diagram/picture.js';
import { sourcesOf } from '../../../language/diagram/sources.js';
import { renderSvg } from '../../../language/diagram/svg.js';
import { analyse } from '../../../language/files/inputs.js';
import { diagram } from '../../../language/library.js';
import { analysisOf, lab, points, trial } from '../../support/designs.js';
import { estimatedBoxes, fullestView, overlaps } from '../../support/diagrams.js';

const parse = (svg) => new DOMParser().parseFromString(svg, 'image/svg+xml');
const drawn = async (input) => parse(await diagram(input));
const texts = (element) => [...element.querySelectorAll('text')].map(({ textContent }) => textContent);

test('a switch shows its ports, queues, fabric and scheduler loop, folded', async () => {
  const svg = await drawn('examples/rate-guarantees.switch');
  expect(texts(svg)).toEqual(
    expect.arrayContaining(['In × 4', 'Ingress × 4', 'Gold', 'Core', 'Arbiter', 'requests', 'matching', 'Out × 4']),
  );
  const colours = [...svg.querySelectorAll('.queue path')].map((path) => path.getAttribute('stroke'));
  expect(new Set(colours).size).toBe(4);
});

test.each([
  ['faulty/oversold', 'Edge.ingress', '✗ oversold_egress'],
  ['faulty/too-few-memories', 'Router.fabric', '✗ too_few_memories'],
  ['lookup-memory', 'Router.lookup', '▲ slow_lookup'],
])('the finding of %s is marked on %s', async (name, part, mark) => {
  const svg = await drawn(`examples/${name}.switch`);
  expect(texts(svg.querySelector(`[data-part="${part}"]`))).toContain(mark);
  expect(svg.querySelectorAll('.error-line, .warning-line')).toHaveLength(1);
});

test('the picture does not grow with ports and groups', async () => {
  const large = await diagram({
    text: lab(1024, 'output_queued', 'for i in 0..4999 { group G[i] { from = mod(i, 1024); to = 0 } }'),
  });
  expect(large).toContain('G × 5000');
  expect(large.length).toBeLessThan(10_000);
});

const picture = async (analysis, view) => parse(await renderSvg(pictureOf(analysis, view)));
const block = (svg, part) => svg.querySelector(`.block[data-part="${part}"]`);
const example = (name) => analyse([`examples/${name}.switch`])[0];

test('each wire carries the most that the ports and the stages before it can bring', async () => {
  const [{ wires }] = pictureOf(example('lookup-memory'));
  const rates = wires.filter(({ answer }) => answer === undefined).map(({ label }) => label);
  // 32 vaults x 2 banks x 0.7 / 125 ns, at 2 accesses for 512 bits.
  expect(rates).toEqual(['160 Gbps', ...Array(4).fill('91.8 Gbps')]);
});

test('a folded block hides its details and helpers, and takes over their findings', async () => {
  const analysis = analysisOf(lab(16, 'crossbar { scheduler = pim { iterations = 1 } }'));
  const open = await picture(analysis);
  const [rule] = texts(block(open, 'Lab.fabric.scheduler')).filter((text) => text.startsWith('▲'));
  const folded = await picture(analysis, { toggled: [block(open, 'Lab.fabric').getAttribute('data-key')] });
  expect(texts(block(folded, 'Lab.fabric'))).toEqual(['crossbar', rule]);
  expect(block(folded, 'Lab.fabric.scheduler')).toBeNull();
  expect(texts(await picture(analysis, { toggled: ['Lab'] }))).toEqual(['Lab', 'switch', rule]);
});

test('a node starts folded and opens into its switch, in a ring whose links run both ways', async () => {
  const analysis = analysisOf(`${lab(3, 'output_queued')}network Ring {
    for i in 0..3 {
      node N[i] { switch = Lab }
      link Right[i] { from = N[i].egress[0]; to = N[mod(i + 1, 4)].ingress[0] }
      link Left[i] { from = N[i].egress[1]; to = N[mod(i + 3, 4)].ingress[1] }
    }
    circuit A { from = N[0].ingress[2]; to = N[2].egress[2] }
  }`);
  const folded = await picture(analysis);
  expect(texts(folded)).not.toContain('Egress × 3');
  expect(texts(folded)).toContain('Left[2], 10 Gbps');
  const open = await picture(analysis, { toggled: [block(folded, 'Ring.N[1]').getAttribute('data-key')] });
  expect(texts(block(open, 'Ring.N[1]'))).toContain('Egress × 3');
  for (const svg of [folded, open]) expect(overlaps(estimatedBoxes(svg))).toEqual([]);
});

test('a run is shown on the design of its point, with its numbers and its bottleneck', async () => {
  const text =
    lab(4, 'output_queued', 'ingress = { buffer = 8 cells }') +
    trial('bernoulli { load = 1 }', 2000, 'sweep Lab.fabric in [output_queued, crossbar { queues = fifo }]');
  const result = (await points(text))[1];
  const svg = await picture(analysisOf(text), { measured: { experiment: 'Trial', point: 1, result } });
  const percent = (name) => `${Number((result.value(name) * 100).toPrecision(3))}%`;
  expect(texts(block(svg, 'Lab.fabric'))).toEqual(expect.arrayContaining(['crossbar', '◆ bottleneck']));
  expect(texts(block(svg, 'Lab.ingress'))).toEqual(
    expect.arrayContaining([`utilization ${percent('Lab.ingress.utilization')}`, `loss ${percent('Lab.loss')}`]),
  );
  expect(texts(svg)).toContain(`${Number((result.value('Lab.throughput') * 40).toPrecision(3))} Gbps`);
  expect(svg.querySelectorAll('.bottleneck-line')).toHaveLength(1);
});

test('a click leads to the declaration, and the cursor lights a block also where it is named', () => {
  const analysis = example('rate-guarantees');
  const sources = sourcesOf(analysis.record, draw(analysis)[0]);
  const textAt = ({ file, span }) => file.text.slice(span.start, span.end);
  const of = (path) => sources.find(({ key }) => key.startsWith(`${path} `));
  expect(textAt(of('Edge.fabric').declaration)).toBe('Core');
  expect(of('Edge.fabric.scheduler').extents.map(textAt)).toEqual(['scheduler Arbiter: hsa', 'scheduler = Arbiter']);
  expect(of('Edge.Gold').extents.map(textAt)).toContain('sla Premium { guarantee = 8 Gbps }');
  expect(textAt(of('Edge.ports').declaration)).toBe('Edge');
});

const examples = readdirSync('examples', { recursive: true }).filter((name) => name.endsWith('.switch'));

test.each(examples)('no label of %s lies on another or on a block, with all open and a number on all', async (name) => {
  const [analysis] = analyse([`examples/${name}`]);
  const svg = await picture(analysis, fullestView(analysis));
  expect(svg.querySelectorAll('text').length).toBeGreaterThan(2);
  expect(overlaps(estimatedBoxes(svg))).toEqual([]);
});

test('text cannot become markup', () => {
  expect(escapeXml('<a href="x">&\u0001')).toBe('&#60;a href=&#34;x&#34;&#62;&#38;');
});
