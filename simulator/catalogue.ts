import type { Part } from './description/design.js';
import { Instance } from './description/instance.js';
import type { AnyKind, Role } from './description/kind.js';
import type { Rule } from './description/rule.js';
import { experiment } from './parts/experiment/experiment.js';
import { crossbar } from './parts/fabric/crossbar/crossbar.js';
import { outputQueued } from './parts/fabric/output-queued.js';
import { parallelMemory } from './parts/fabric/parallel-memory/parallel-memory.js';
import { sequential } from './parts/fabric/parallel-memory/placement.js';
import { group } from './parts/group/group.js';
import { lookup } from './parts/lookup/lookup.js';
import { stackedDram } from './parts/memory/stacked-dram/stacked-dram.js';
import { diagonal, hotspot, logDiagonal, permutation, unbalanced, uniform } from './parts/pattern/patterns.js';
import { egress, ingress } from './parts/port/port.js';
import { hsa } from './parts/scheduler/hsa/hsa.js';
import { islip } from './parts/scheduler/islip.js';
import { pim } from './parts/scheduler/pim.js';
import { sla } from './parts/sla/sla.js';
import { switchKind } from './parts/switch/switch.js';
import { bernoulli } from './parts/traffic/bernoulli.js';
import { bursty } from './parts/traffic/bursty.js';
import { constant } from './parts/traffic/constant.js';
import { poisson } from './parts/traffic/poisson.js';

/** Every kind. The language, the editor, the diagram and the reference know only what is listed here. */
export const KINDS: readonly AnyKind[] = [
  switchKind,
  group,
  sla,
  ingress,
  egress,
  lookup,
  crossbar,
  outputQueued,
  parallelMemory,
  sequential,
  islip,
  pim,
  hsa,
  stackedDram,
  experiment,
  bernoulli,
  bursty,
  constant,
  poisson,
  uniform,
  diagonal,
  logDiagonal,
  hotspot,
  permutation,
  unbalanced,
];

export const ROLES: readonly Role[] = [...new Set(KINDS.map((kind) => kind.role))];

export const RULES: ReadonlyMap<string, Rule> = new Map(
  KINDS.flatMap((kind) => kind.rules ?? []).map((rule) => [rule.id, rule]),
);

const BY_NAME = new Map(KINDS.map((kind) => [`${kind.role.name} ${kind.name}`, kind]));

export function kindsOf(role: Role): AnyKind[] {
  return KINDS.filter((kind) => kind.role === role);
}

export function findKind(role: string, name: string): AnyKind {
  const kind = BY_NAME.get(`${role} ${name}`);
  if (!kind) throw new Error(`there is no ${role} of kind ${name}`);
  return kind;
}

/** `host` is the subject, when `part` is an experiment. */
export function instantiate(part: Part, host?: Instance): Instance {
  return new Instance(part, findKind, host);
}
