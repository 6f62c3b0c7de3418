import type { AnyKind } from '../description/kind.js';
import { parallelMemory } from '../parts/fabric/parallel-memory/parallel-memory.js';
import { pipelined } from '../parts/fabric/parallel-memory/pipelined.js';
import { sequential } from '../parts/fabric/parallel-memory/sequential.js';

export const PARALLEL_MEMORIES: AnyKind[] = [parallelMemory, sequential, pipelined];
