import type { AnyKind } from '../description/kind.js';
import { parallelMemory } from '../parts/fabric/parallel-memory/parallel-memory.js';
import { sequential } from '../parts/fabric/parallel-memory/placement.js';

export const PARALLEL_MEMORIES: AnyKind[] = [parallelMemory, sequential];
