import { bitsToTell } from '../../../../description/counts.js';
import { IDLE } from './latches.js';
import { Memory, type MemoryName } from './memory-ports.js';
import type { Pipelines } from './pipelines.js';
import { HEAD, NEXT, PRIMARY, TAIL, VALID } from './pointer-memory.js';

export const COMMANDS = {
  vp_out_read: 'Reads the flow group of a place.',
  vp_out_write: 'Writes the flow group of a place.',
  out_mask_read: 'Reads the outputs that a place is still to serve.',
  out_mask_write: 'Writes the outputs that a place is still to serve.',
  credit_mask_modify: 'Sets the bits of `data` among the credits of a place, and reads them all.',
  link_list_read: 'Reads the next place, and above it the primary output of that cell.',
  link_list_write: 'Writes the next place, and above it the primary output of that cell.',
  head_tail_read: 'Reads the head of a queue, and above it the tail and the valid bit.',
  head_tail_write: 'Writes the head of a queue, and above it the tail and the valid bit.',
};
export type Command = keyof typeof COMMANDS;

export function memoryOf(command: Command): MemoryName {
  return command.replace(/_[a-z]+$/, '') as MemoryName;
}

/** A command borrows a port, so the stage that owns the port must be empty. */
export function portIsIdle(pipelines: Pipelines, command: Command): boolean {
  if (command === 'credit_mask_modify') return !pipelines.credit2.active;
  if (command === 'head_tail_read') return !pipelines.credit3.active;
  if (command === 'head_tail_write') return !pipelines.credit4.active;
  return pipelines.cell2.kind === IDLE;
}

/** Runs a command at the end of a cycle, and returns the word as it then is. Without `data` the word stays as it was. */
export function execute(pipelines: Pipelines, command: Command, address: number, data?: number): number {
  const memory = memoryOf(command);
  pipelines.accesses[Memory[memory]]++;
  if (data !== undefined && !command.endsWith('_read')) write(pipelines, memory, address, data);
  return read(pipelines, memory, address);
}

function read({ cells, flows, linkList, headTail, shape }: Pipelines, memory: MemoryName, address: number): number {
  const radix = 2 ** bitsToTell(shape.places);
  if (memory === 'vp_out') return cells.vpOut[address] / flows.stride;
  if (memory === 'out_mask') return cells.outMask[address] >>> 0;
  if (memory === 'credit_mask') return cells.creditMask[address] >>> 0;
  const { stored } = memory === 'link_list' ? linkList : headTail;
  return stored.reduceRight((word, field) => word * radix + field[address], 0);
}

function write(pipelines: Pipelines, memory: MemoryName, address: number, data: number): void {
  const { cells, linkList, headTail, shape, cycle } = pipelines;
  const radix = 2 ** bitsToTell(shape.places);
  // Where the buffer is no power of two, a pointer beyond it wraps round.
  const pointer = (value: number): number => (value % radix) % shape.places;
  const upper = Math.floor(data / radix);
  if (memory === 'vp_out') {
    const flow = data * pipelines.flows.stride;
    if (pipelines.freeList.holds(address)) cells.writeFlow(address, flow);
    else cells.vpOut[address] = flow;
  } else if (memory === 'out_mask') {
    cells.outMask[address] = data;
  } else if (memory === 'credit_mask') {
    cells.creditMask[address] |= data;
  } else if (memory === 'link_list') {
    linkList.write(address, NEXT, pointer(data), cycle);
    linkList.write(address, PRIMARY, upper, cycle);
  } else {
    const [head, valid] = [pointer(data), Math.floor(upper / radix) % 2];
    headTail.write(address, HEAD, head, cycle);
    headTail.write(address, TAIL, pointer(upper), cycle);
    headTail.write(address, VALID, valid, cycle);
    pipelines.ready.show(address, valid && (cells.outMask[head] || 1));
  }
}
