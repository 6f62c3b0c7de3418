import { roundUp, sum } from '../../description/compare.js';
import { formatLiteral, formatPorts, formatQuantity, formatWhole } from '../../description/format.js';
import { spelled } from '../../description/names.js';
import type { Witness } from '../../description/rule.js';
import { guaranteeOf, type Group } from '../group/group.js';
import type { Switch } from './role.js';

const FEWEST_SLOTS = 20_000;
/** A fault that takes longer than this to show has no witness. */
const MOST_PORT_SLOTS = 100e6;
/** The cells that a margin must come to in a run, so that those in flight at its ends decide nothing. */
const CELLS_IN_MARGIN = 20;

/** The `run` in which a rate is measured to within `margin`. */
function runFor(host: Switch, margin: number): string | undefined {
  const needed = Math.max(FEWEST_SLOTS, (CELLS_IN_MARGIN * host.cell) / margin / host.slot);
  const step = 10 ** Math.floor(Math.log10(needed));
  const slots = roundUp(needed / step) * step;
  return slots * host.ports > MOST_PORT_SLOTS ? undefined : `run = ${formatWhole(slots)} slots`;
}

/** Groups that differ only in their last index are written as one loop. */
function forEachGroup(groups: readonly Group[], statement: (name: string, ingresses: number) => string): string[] {
  const families = new Map<string, { stem: string; ingresses: number; indexes: number[] }>();
  for (const { instance, from } of groups) {
    const [, stem, index] = /^(.*?)(?:\[(\d+)\])?$/.exec(spelled(instance.title))!;
    const key = `${stem} ${from.length}`;
    if (!families.has(key)) families.set(key, { stem, ingresses: from.length, indexes: [] });
    if (index) families.get(key)!.indexes.push(Number(index));
  }
  return [...families.values()].map(({ stem, ingresses, indexes }) => {
    if (indexes.length < 2) return statement(stem + indexes.map((index) => `[${index}]`).join(''), ingresses);
    const ranges = formatPorts(indexes, Infinity);
    return `for i in ${ranges.includes(',') ? `[${ranges}]` : ranges} {\n${statement(`${stem}[i]`, ingresses)}\n}`;
  });
}

/**
 * Each group sends just its guarantee. Together they may fall short by half of the excess, so one of them must fail,
 * whatever the scheduler does. The guarantees are named and not copied, so that the experiment follows a cure.
 */
export function floodWitness(
  host: Switch,
  groups: readonly Group[],
  ports: string,
  carried: number,
): Witness | undefined {
  const sold = sum(groups.map(guaranteeOf));
  const margin = Math.min((sold - carried) / 2, sold / 100) / groups.length;
  const run = runFor(host, margin);
  // In a network the groups are circuits, which this switch alone does not have.
  if (!run || host.instance.parent) return undefined;
  const guarantee = (name: string): string => `${host.instance.title}.${name}.sla.guarantee`;
  const source = (name: string, ingresses: number): string =>
    `traffic ${name.replace(/\[|$/, 'Load$&')}: constant { group = ${name}; rate = ${guarantee(name)}${ingresses > 1 ? ` / ${ingresses}` : ''} }`;
  const slack = formatLiteral(margin, 'rate', 'down', 2);
  return {
    title: `flood ${ports}`,
    name: 'Oversold',
    subject: host.instance,
    doc: `Every group sends what it was sold: ${formatQuantity(sold, 'rate')} through ${ports}, where ${formatQuantity(carried, 'rate')} fit.`,
    statements: [
      ...forEachGroup(groups, source),
      run,
      '',
      ...forEachGroup(groups, (name) => `expect ${name}.rate >= ${guarantee(name)} - ${slack}`),
    ],
  };
}

/** Full load that nothing contends for, on a switch in which `stage` passes `shortfall` bit/s too little. */
export function fullLoadWitness(host: Switch, stage: string, shortfall: number): Witness | undefined {
  const margin = Math.min(shortfall / 2, host.capacity / 100);
  const run = runFor(host, margin / host.ports);
  if (!run) return undefined;
  const least = formatLiteral(1 - margin / host.capacity, 'share', 'up', 6);
  return {
    title: 'run at full load',
    name: 'FullLoad',
    subject: host.instance,
    doc: `Every port sends at its line rate to an egress of its own, so only ${stage} holds cells back.`,
    statements: [
      'traffic LineRate: constant { load = 100%; pattern = permutation { shift = 0 } }',
      run,
      '',
      `expect ${host.instance.title}.throughput >= ${least}`,
    ],
  };
}
