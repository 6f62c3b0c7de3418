import type { AnyKind } from '../description/kind.js';
import { countingIndex, pipelinedIndex, priorityIndex } from '../parts/index/kinds.js';
import { edf } from '../parts/link-scheduler/edf/edf.js';

export const INDEXES: AnyKind[] = [priorityIndex, countingIndex, pipelinedIndex, edf];
