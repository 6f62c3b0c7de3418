import type { AnyKind } from '../description/kind.js';

export const PIPELINED_MEMORIES: AnyKind[] = [];
