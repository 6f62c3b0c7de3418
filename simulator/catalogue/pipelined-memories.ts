import type { AnyKind } from '../description/kind.js';
import { allSram } from '../parts/counters/all-sram.js';
import { hybrid } from '../parts/counters/hybrid.js';
import { randomizedDram } from '../parts/counters/randomized-dram/randomized-dram.js';
import { packetBuffer, tcpReassembly } from '../parts/memory/virtual-pipeline/application/kinds.js';
import { virtualPipeline } from '../parts/memory/virtual-pipeline/virtual-pipeline.js';

export const PIPELINED_MEMORIES: AnyKind[] = [
  virtualPipeline,
  packetBuffer,
  tcpReassembly,
  randomizedDram,
  hybrid,
  allSram,
];
