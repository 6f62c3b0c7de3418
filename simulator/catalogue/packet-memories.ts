import type { AnyKind } from '../description/kind.js';

export const PACKET_MEMORIES: AnyKind[] = [];
