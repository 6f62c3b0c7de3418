import type { AnyKind } from '../description/kind.js';
import { fifo } from '../parts/link-scheduler/fifo.js';
import { hsa } from '../parts/scheduler/hsa/hsa.js';

export const GUARANTEES: AnyKind[] = [hsa, fifo];
