import type { AnyKind } from '../description/kind.js';
import { sram } from '../parts/memory/sram.js';
import { stackedDram } from '../parts/memory/stacked-dram/stacked-dram.js';

export const TABLE_MEMORIES: AnyKind[] = [sram, stackedDram];
