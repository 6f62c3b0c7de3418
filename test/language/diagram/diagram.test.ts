import { readdirSync, readFileSync } from 'node:fs';
import { DOMParser } from 'linkedom';
import { expect, test } from 'vitest';
import { sizeOf } from '../../../language/diagram/block-shape.js';
import { layOut } from '../../../language/diagram/layout.js';
import { escapeXml } from '../../../language/diagram/markup.js';
import { pictureOf } from '../../../language/diagram/picture.js';
import { analyse } from '../../../language/files/inputs.js';
import { diagram } from '../../../language/library.js';
import { lab } from '../../support/designs.js';

const drawn = async (input) => new DOMParser().parseFromString(await diagram(input), 'image/svg+xml');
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

const examples = readdirSync('examples', { recursive: true }).filter((name) => name.endsWith('.switch'));

test.each(examples)('no two blocks of %s overlap', async (name) => {
  for (const panel of pictureOf(analyse([{ text: readFileSync(`examples/${name}`, 'utf8') }])[0])) {
    const boxes = (await layOut(panel)).blocks.map(({ block, at }) => ({ ...at, ...sizeOf(block) }));
    const apart = (one, other) => one.x + one.width <= other.x || one.y + one.height <= other.y;
    expect(
      boxes.filter((one, index) => boxes.slice(index + 1).some((other) => !apart(one, other) && !apart(other, one))),
    ).toEqual([]);
    expect(boxes).toHaveLength(panel.blocks.length);
  }
});

test('text cannot become markup', () => {
  expect(escapeXml('<a href="x">&\u0001')).toBe('&#60;a href=&#34;x&#34;&#62;&#38;');
});
