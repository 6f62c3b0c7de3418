import type { AnyKind } from '../description/kind.js';
import { classMix } from '../parts/memory/qos-dram/class-mix.js';
import { qosDram } from '../parts/memory/qos-dram/qos-dram.js';
import { queueBlocks } from '../parts/pattern/queue-blocks.js';

export const QOS_MEMORIES: AnyKind[] = [qosDram, classMix, queueBlocks];
