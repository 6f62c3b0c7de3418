import type { AnyKind } from '../description/kind.js';
import { hsa } from '../parts/scheduler/hsa/hsa.js';

export const GUARANTEES: AnyKind[] = [hsa];
