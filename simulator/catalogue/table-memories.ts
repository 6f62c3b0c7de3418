import type { AnyKind } from '../description/kind.js';
import { sram } from '../parts/memory/sram.js';
import { replication } from '../parts/memory/stacked-dram/replication.js';
import { stackedDram } from '../parts/memory/stacked-dram/stacked-dram.js';
import { tableUpdate } from '../parts/memory/stacked-dram/table-update.js';
import { movingHotspot, skewed } from '../parts/pattern/skew.js';

export const TABLE_MEMORIES: AnyKind[] = [sram, stackedDram, replication, tableUpdate, skewed, movingHotspot];
