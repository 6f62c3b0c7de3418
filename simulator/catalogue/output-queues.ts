import type { AnyKind } from '../description/kind.js';
import { outputQueued } from '../parts/fabric/output-queued.js';

export const OUTPUT_QUEUES: AnyKind[] = [outputQueued];
