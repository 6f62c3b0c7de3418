import { exceeds, sum } from '../../description/compare.js';
import { formatApart, formatNumber, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { setTo } from '../../description/rule.js';
import type { EnforcementGap } from '../fabric/role.js';
import { guaranteeOf, weightOf, type Group } from '../group/group.js';
import type { Switch } from '../switch/role.js';
import type { RateClause } from './sla.js';

type Cure = Pick<EnforcementGap, 'cure' | 'fix'>;

/** The groups whose clause is not enforced, and why. */
export interface Shortfall extends EnforcementGap {
  groups: Group[];
}

export function promises({ sla }: Group, clause: RateClause): boolean {
  return !!sla && clause in sla.instance.part.sources && (clause !== 'guarantee' || sla.guarantee > 0);
}

/** The change to a fabric that enforces the clause wherever cells contend. */
export function hsaCure({ instance, fabric, groups }: Switch, clause: RateClause): Cure {
  const { scheduler, speedup, queues } = fabric.values as { scheduler?: Instance; speedup?: number; queues?: string };
  if (scheduler?.kind.name === 'hsa') {
    return { cure: 'add an allocator', fix: setTo(scheduler, 'allocator', 'baa', 'add the allocator baa') };
  }
  const allocates =
    clause === 'weight' ||
    groups.some((group) => promises(group, 'weight') || (group.from.length > 1 && guaranteeOf(group) > 0));
  const [hsa, named] = allocates ? ['hsa { allocator = baa }', 'hsa and an allocator'] : ['hsa', 'hsa'];
  if (fabric.kind.name !== 'crossbar') {
    const cure = `use a crossbar with ${named}`;
    return { cure, fix: setTo(instance, 'fabric', `crossbar { speedup = 2; scheduler = ${hsa} }`, cure) };
  }
  const cure = `use ${named} at speedup 2`;
  const changes = [
    { part: fabric, property: 'scheduler', to: hsa },
    ...(speedup === 2 ? [] : [{ part: fabric, property: 'speedup', to: '2' }]),
    ...(queues === 'voq' ? [] : [{ part: fabric, property: 'queues', to: 'voq' }]),
  ];
  return { cure, fix: { title: cure, changes } };
}

/** What a group gets of its egress, with those rivals, when all flood it. */
function shareOf(host: Switch, rivals: Group[], clause: RateClause): (group: Group) => number {
  if (clause === 'guarantee') return guaranteeOf;
  const spare = Math.max(0, host.rates[rivals[0].to] - sum(rivals.map(guaranteeOf)));
  const weights = sum(rivals.map(weightOf));
  return (group) => Math.min(group.sla?.ceiling ?? Infinity, guaranteeOf(group) + (spare * weightOf(group)) / weights);
}

function speedupOf({ fabric }: Switch): number {
  return fabric.model.paced ? 1 : ((fabric.values as { speedup?: number }).speedup ?? 1);
}

/** The most that one of `rates` gets when they share `room` evenly. Infinite if all fit. */
function evenShare(rates: number[], room: number): number {
  for (const [index, rate] of rates.toSorted((left, right) => left - right).entries()) {
    const share = room / (rates.length - index);
    if (exceeds(rate, share)) return share;
    room -= rate;
  }
  return Infinity;
}

/**
 * A link scheduler can give a group only what has crossed the fabric. One that is blind to SLAs divides its speedup
 * evenly among the ingresses that flood an egress, and a port pair's part among the groups as they arrive.
 */
function starvedByFabric(host: Switch, rivals: Group[], clause: RateClause): { group: Group; why: string }[] {
  const speedup = speedupOf(host);
  const groupsAt = new Map<number, number>();
  for (const { from } of rivals) for (const input of from) groupsAt.set(input, (groupsAt.get(input) ?? 0) + 1);
  const crossing = speedup * Math.max(...host.rates);
  const each = evenShare(
    [...groupsAt.keys()].map((input) => host.rates[input]),
    crossing,
  );
  if (each === Infinity) return [];
  const needed = shareOf(host, rivals, clause);
  const flood = `if ${plural(groupsAt.size, 'ingress', 'ingresses')} flood port ${rivals[0].to}, speedup ${formatNumber(speedup)}`;
  return rivals
    .filter((group) => promises(group, clause))
    .flatMap((group) => {
      const { title } = group.instance;
      const shared = group.from.find((input) => groupsAt.get(input)! > 1 && exceeds(host.rates[input], each));
      const brought = each * group.from.length;
      if (exceeds(needed(group), brought)) {
        const [needs, gets] = formatApart(needed(group), brought, 'rate');
        return { group, why: `${flood} brings ${title} ${gets} of the ${needs} that it is due` };
      }
      if (shared === undefined) return [];
      return {
        group,
        why: `${flood} leaves a backlog, in which ${title} waits behind other groups of ingress ${shared}`,
      };
    });
}

/** Undefined if the fabric or the link scheduler enforces the clause for all of `promised`. */
export function enforcementGap(host: Switch, clause: RateClause, promised: Group[]): Shortfall | undefined {
  const { fabric, egress } = host;
  const gap = fabric.model.unenforced(clause);
  if (!gap) return undefined;
  if (gap.groups) return { ...gap, groups: gap.groups };
  const { scheduler } = egress.model;
  const linkEnforces = scheduler.model.enforces.includes(clause);
  const linkDecides = fabric.model.queuesAt === 'egress' || !!fabric.model.sharedBuffer || !!fabric.model.schedulable;
  if (linkEnforces && (linkDecides || clause === 'ceiling')) return undefined;
  if (linkDecides) {
    const cure = 'use wfq at the egress';
    const fix = setTo(egress, 'scheduler', 'wfq', cure);
    const at = 'scheduler' in egress.part.sources ? { part: egress, property: 'scheduler' } : gap.at;
    return { at, culprit: `${scheduler.kind.name} at the egress`, cure, fix, groups: promised };
  }
  const cured = { ...gap, ...hsaCure(host, clause) };
  // A fabric that the egress holds back has made the choice before the link scheduler sees the cells.
  if (!linkEnforces || fabric.model.egressBuffer !== undefined) return { ...cured, groups: promised };
  // Where the fabric is no faster than the link, all contention is settled before the link scheduler.
  const crossing = speedupOf(host) * Math.max(...host.rates);
  const unheard = promised.filter(({ to }) => host.rates[to] >= crossing);
  if (unheard.length > 0) return { ...cured, groups: unheard };
  const byPort = host.rates.map((): Group[] => []);
  for (const group of host.groups) byPort[group.to].push(group);
  const starved = byPort.flatMap((rivals) => (rivals.length > 0 ? starvedByFabric(host, rivals, clause) : []));
  if (starved.length === 0) return undefined;
  return {
    ...cured,
    culprit: `${scheduler.kind.name} behind ${gap.culprit}`,
    cure: `${starved[0].why}; ${cured.cure}`,
    groups: starved.map(({ group }) => group),
  };
}
