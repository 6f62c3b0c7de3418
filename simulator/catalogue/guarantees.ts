import type { AnyKind } from '../description/kind.js';
import { fifo } from '../parts/link-scheduler/fifo.js';
import { priority } from '../parts/link-scheduler/priority.js';
import { drr, roundRobin, wrr } from '../parts/link-scheduler/round-robin.js';
import { wfq } from '../parts/link-scheduler/wfq.js';
import { baa, hardwareBaa } from '../parts/scheduler/hsa/allocator/baa.js';
import { hsa } from '../parts/scheduler/hsa/hsa.js';

export const GUARANTEES: AnyKind[] = [hsa, baa, hardwareBaa, fifo, priority, roundRobin, wrr, drr, wfq];
