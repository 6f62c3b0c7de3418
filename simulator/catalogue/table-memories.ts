import type { AnyKind } from '../description/kind.js';
import { stackedDram } from '../parts/memory/stacked-dram/stacked-dram.js';

export const TABLE_MEMORIES: AnyKind[] = [stackedDram];
