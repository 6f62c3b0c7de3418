import { instantiate } from '../../simulator/catalogue.js';
import { startEngine } from '../../simulator/parts/manager/muqpro/variants.js';
import { newRun } from '../../simulator/run/single-run.js';
import { analysisOf, point } from './designs.js';

export const manager = (body = '') => `manager M: muqpro {\n  ${body}\n}\n`;

/** `traffic` is one traffic part or several. */
export const alone = (body, traffic, slots = 2000, more = '') =>
  `${manager(body)}experiment E on M {\n${[traffic]
    .flat()
    .map((each, index) => `  traffic T${index}: ${each}\n`)
    .join('')}  run = ${slots} slots\n  ${more}\n}\n`;

export async function measured(...design) {
  const result = await point(alone(...design));
  return (name) => result.value(`M.${name}`);
}

export const defaults = instantiate(analysisOf(manager()).design.parts[0]).values;

export const engineOf = ({ cells = 16, ...others } = {}) =>
  startEngine({ ...defaults, queues: 4, cells: { value: cells }, ...others });

/** The running board of a design from `alone`, or undefined if it is malformed. */
export function boardOf(text, seed = 1) {
  const analysis = analysisOf(text);
  if (analysis.malformed) return undefined;
  const [first] = analysis.design.experiments[0].points;
  const subject = instantiate(first.subject);
  return subject.kind.testbed(subject).start(newRun(seed), instantiate(first.experiment, subject).members);
}

/** Follows the pointers in the memory itself. A list that loops ends after more elements than there are. */
export function listsIn({ memory, sets }, index) {
  const set = sets[index];
  const { elements, queues, pointers, table } = set.layout;
  const walk = (head, tail) => {
    const list = [head];
    while (list.at(-1) !== tail && list.length <= elements)
      list.push(memory.words[pointers + list.at(-1)] & ~memory.topBit);
    return list;
  };
  const { accesses, watch } = memory;
  memory.watch = undefined;
  const lists = Array.from({ length: queues }, (_, queue) =>
    set.top(queue) < 0 ? [] : walk(memory.words[table + 2 * queue], memory.words[table + 2 * queue + 1]),
  );
  Object.assign(memory, { accesses, watch });
  return { queues: lists, free: set.freeEmpty ? [] : walk(set.freeHead, set.freeTail) };
}
