import type { AnyKind } from '../description/kind.js';
import { switchKind } from '../parts/switch/switch.js';
import { group } from '../parts/group/group.js';
import { sla } from '../parts/sla/sla.js';
import { ingress, egress } from '../parts/port/port.js';
import { lookup } from '../parts/lookup/lookup.js';

export const SWITCHES: AnyKind[] = [switchKind, group, sla, ingress, egress, lookup];
