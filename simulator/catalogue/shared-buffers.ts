import type { AnyKind } from '../description/kind.js';

export const SHARED_BUFFERS: AnyKind[] = [];
