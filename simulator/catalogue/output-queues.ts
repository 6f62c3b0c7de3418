import type { AnyKind } from '../description/kind.js';
import { knockout } from '../parts/fabric/knockout.js';
import { outputQueued } from '../parts/fabric/output-queued.js';
import { sra } from '../parts/scheduler/sra/sra.js';

export const OUTPUT_QUEUES: AnyKind[] = [outputQueued, knockout, sra];
