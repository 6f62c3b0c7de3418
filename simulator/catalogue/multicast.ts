import type { AnyKind } from '../description/kind.js';
import { multicastCrossbar } from '../parts/fabric/multicast-crossbar/multicast-crossbar.js';
import { decBp } from '../parts/scheduler/multicast/dec-bp.js';
import { optimalMulticast } from '../parts/scheduler/multicast/optimal.js';

export const MULTICAST: AnyKind[] = [multicastCrossbar, decBp, optimalMulticast];
