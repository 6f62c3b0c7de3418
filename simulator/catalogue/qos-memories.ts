import type { AnyKind } from '../description/kind.js';

export const QOS_MEMORIES: AnyKind[] = [];
