import type { AnyKind } from '../description/kind.js';

export const MULTISTAGE: AnyKind[] = [];
