import { SWITCHES } from './catalogue/switches.js';
import { CROSSBARS } from './catalogue/crossbars.js';
import { GUARANTEES } from './catalogue/guarantees.js';
import { OUTPUT_QUEUES } from './catalogue/output-queues.js';
import { MULTICAST } from './catalogue/multicast.js';
import { PARALLEL_MEMORIES } from './catalogue/parallel-memories.js';
import { SHARED_BUFFERS } from './catalogue/shared-buffers.js';
import { ATLAS } from './catalogue/atlas.js';
import { MULTISTAGE } from './catalogue/multistage.js';
import { CREDIT_CHIPS } from './catalogue/credit-chips.js';
import { TABLE_MEMORIES } from './catalogue/table-memories.js';
import { PIPELINED_MEMORIES } from './catalogue/pipelined-memories.js';
import { PACKET_MEMORIES } from './catalogue/packet-memories.js';
import { QOS_MEMORIES } from './catalogue/qos-memories.js';
import { CELL_MANAGERS } from './catalogue/cell-managers.js';
import { DRAM_MANAGERS } from './catalogue/dram-managers.js';
import { INDEXES } from './catalogue/indexes.js';
import { NETWORKS } from './catalogue/networks.js';
import { WORKLOADS } from './catalogue/workloads.js';
import { EXPERIMENTS } from './catalogue/experiments.js';
import type { Part } from './description/design.js';
import { Instance } from './description/instance.js';
import type { AnyKind, Role } from './description/kind.js';
import type { Rule } from './description/rule.js';

/** Every kind. The language, the editor, the diagram and the reference know only what is listed here. */
export const KINDS: readonly AnyKind[] = [
  ...SWITCHES,
  ...CROSSBARS,
  ...GUARANTEES,
  ...OUTPUT_QUEUES,
  ...MULTICAST,
  ...PARALLEL_MEMORIES,
  ...SHARED_BUFFERS,
  ...ATLAS,
  ...MULTISTAGE,
  ...CREDIT_CHIPS,
  ...TABLE_MEMORIES,
  ...PIPELINED_MEMORIES,
  ...PACKET_MEMORIES,
  ...QOS_MEMORIES,
  ...DRAM_MANAGERS,
  ...CELL_MANAGERS,
  ...INDEXES,
  ...NETWORKS,
  ...EXPERIMENTS,
  ...WORKLOADS,
];

export const ROLES: readonly Role[] = [...new Set(KINDS.map((kind) => kind.role))];

export const RULES: ReadonlyMap<string, Rule> = new Map(
  KINDS.flatMap((kind) => kind.rules ?? []).map((rule) => [rule.id, rule]),
);

const BY_NAME = new Map(KINDS.map((kind) => [kind.name, kind]));
const BY_ROLE = new Map(ROLES.map((role) => [role, KINDS.filter((kind) => kind.role === role)]));

export function kindsOf(role: Role): AnyKind[] {
  return BY_ROLE.get(role) ?? [];
}

export function findKind(role: string, name: string): AnyKind {
  const kind = BY_NAME.get(name);
  if (kind?.role.name !== role) throw new Error(`there is no ${role} of kind ${name}`);
  return kind;
}

/** `host` is the subject, when `part` is an experiment. */
export function instantiate(part: Part, host?: Instance): Instance {
  return new Instance(part, findKind, host);
}
