import type { AnyKind } from '../description/kind.js';
import { dram } from '../parts/memory/dram/dram.js';

export const PACKET_MEMORIES: AnyKind[] = [dram];
