import { textWidth } from '../../language/diagram/markup.js';
import { allBlocks } from '../../language/diagram/panel.js';
import { pictureOf } from '../../language/diagram/picture.js';
import { instantiate } from '../../simulator/catalogue.js';
import { labelsOf } from '../../simulator/check/labels.js';
import { DIMENSIONS } from '../../simulator/description/units.js';

/** Every block that is in sight opened, and made-up numbers for every metric of the first experiment: the most that is ever drawn. */
export function fullestView(analysis) {
  const blocks = pictureOf(analysis).flatMap(allBlocks);
  const toggled = blocks.filter(({ folded }) => folded).map(({ key }) => key);
  const [experiment] = analysis.design.experiments;
  if (!experiment) return { toggled };
  const labels = [...labelsOf(instantiate(experiment.points[0].subject).tree())];
  const metrics = Object.fromEntries(
    labels.flatMap(([{ kind }, label]) =>
      Object.entries(kind.metrics ?? {}).map(([name, { dimension }]) => [
        `${label}.${name}`,
        { value: 0.0888, low: 0.08, high: 0.09, unit: DIMENSIONS[dimension].unit },
      ]),
    ),
  );
  const bottleneck = { part: labels.at(-1)[1], reason: 'its utilization is 100%' };
  return { toggled, measured: { experiment: experiment.name, point: 0, result: { metrics, bottleneck } } };
}

/** The box of each label and block, from the widths that the layout assumes. `within` are the blocks that it is in. */
export function estimatedBoxes(svg) {
  const blocks = [...svg.querySelectorAll('.block')];
  return [...svg.querySelectorAll('text, .block > .halo')].map((element) => {
    const number = (name) => Number(element.getAttribute(name));
    let [left, top] = [number('x'), number('y')];
    const within = [];
    for (let around = element.parentElement; around; around = around.parentElement) {
      const [, right = 0, down = 0] = /translate\((\S+) (\S+)\)/.exec(around.getAttribute('transform')) ?? [];
      [left, top] = [left + Number(right), top + Number(down)];
      if (blocks.includes(around)) within.push(blocks.indexOf(around));
    }
    if (element.localName !== 'text') {
      const name = element.parentElement.getAttribute('aria-label');
      return { name, left, top, width: number('width'), height: number('height'), within, block: within[0] };
    }
    const size = number('font-size');
    const width = textWidth(element.textContent, { size, bold: element.hasAttribute('font-weight') });
    left -= width * ({ middle: 0.5, end: 1 }[element.getAttribute('text-anchor')] ?? 0);
    return { name: element.textContent, left, top: top - 0.75 * size, width, height: 0.9 * size, within };
  });
}

/** The pairs that overlap, and the labels that stick out of their own block. */
export function overlaps(boxes) {
  const before = (one, other) => one.left + one.width <= other.left + 0.5 || one.top + one.height <= other.top + 0.5;
  const holds = (outer, inner) =>
    outer.left <= inner.left &&
    outer.top <= inner.top &&
    inner.left + inner.width <= outer.left + outer.width &&
    inner.top + inner.height <= outer.top + outer.height;
  const fits = (one, other) => {
    if (other.within.includes(one.block)) return holds(one, other);
    return one.within.includes(other.block) ? holds(other, one) : before(one, other) || before(other, one);
  };
  return boxes.flatMap((one, index) =>
    boxes.slice(index + 1).flatMap((other) => (fits(one, other) ? [] : `${one.name} / ${other.name}`)),
  );
}
