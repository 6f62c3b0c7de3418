import { countOf, plain } from '../../../description/counts.js';
import type { Instance } from '../../../description/instance.js';
import {
  amount,
  choice,
  defaulted,
  flag,
  integer,
  list,
  optional,
  part,
  quantity,
  type Property,
  type Values,
} from '../../../description/property.js';
import type { Amount } from '../../../description/units.js';
import { admissionRole } from '../../admission/role.js';
import type { ManagerModel } from '../role.js';
import { workloadProperties } from '../workload.js';
import { LONGEST_PACKET } from './aal5.js';
import type { Instruction } from './instructions.js';

export const IDENTIFIER_BITS = 24;
export const MOST_CLOCK = 1e13;
export const MOST_CELLS = 2 ** 24;
export const MOST_QUEUES = 2 ** 20;
export const MOST_WIDTH = 32;
export const MOST_CREDITS = 2 ** 24;

const engineProperties = {
  variant: defaulted(
    choice({
      muqpro_1: 'MuQPro I: one SRAM, with the empty bit of a queue in its tail pointer.',
      fully_scalable: 'One SRAM, with the empty bits packed apart. No bit is wasted, and EnQ takes a cycle more.',
      fully_parallel: 'Head, tail and empty bit in one word of a second memory. Nothing overlaps.',
      software: 'Routines on a processor, by default an i960CA.',
      hybrid: 'The same, with EnQ and the copying of cells in hardware, where they cost the processor nothing.',
    }),
    'muqpro_1',
    'How it is built.',
  ),
  cells: defaulted(countOf('cells', { min: 1, max: MOST_CELLS }), plain(8192), 'The cells that it can hold.'),
  queues: defaulted(integer({ min: 1, max: MOST_QUEUES }), 1024, 'The queues of cells.'),
  clock: optional(
    quantity('frequency', { min: 1e3, max: MOST_CLOCK }),
    'The clock of the manager and its SRAM, or of the processor.',
    '30 MHz; 20 MHz for `fully_scalable`, and 40 MHz for `software` and `hybrid`',
  ),
  queue_sets: optional(
    integer({ min: 1, max: 2 }),
    'The second set links the connections into the priority queues. Without it the scheduler keeps those itself, at no cost.',
    '2 for `muqpro_1` and `fully_scalable`, else 1',
  ),
  priorities: defaulted(
    integer({ min: 1, max: 32 }),
    8,
    'The priorities of each output, 0 first. Connection c has priority c mod `priorities`.',
  ),
  slot_reuse: defaulted(
    flag,
    false,
    'The master keeps a dequeued slot for the next arrival, one for each input, and so saves a RetFree and a GetFree.',
  ),
  memory_budget: optional(quantity('size'), 'The most that `total_bits` may be.', 'not checked'),
};

export const sramProperties = {
  width: defaulted(integer({ min: 2, max: MOST_WIDTH }, 'size'), 16, 'A word of the pointer memory, and an address.'),
  sram_words: optional(integer({ min: 1, max: 2 ** 32 }), 'The words that the SRAM has.', 'all that can be addressed'),
  access_time: optional(quantity('time'), 'What the SRAM needs for one access.', 'not checked'),
  bases: optional(
    list(integer({ min: 0, max: 2 ** 25 })),
    'For each set in turn: the address of its pointers, of its head/tail table and, in `fully_scalable`, of its empty bits.',
    'one region after the other, from 0',
  ),
};

function cost(cycles: number, doc: string, range: object = { min: 0, max: 1e9 }): Property<Amount> {
  return defaulted(amount(['cycles', 'time'], range), { value: cycles, dimension: 'cycles' }, `In software: ${doc}`);
}

export const softwareProperties = {
  enqueue_time: cost(30, 'an EnQ, which is 0.75 µs at 40 MHz.'),
  dequeue_time: cost(34, 'a DeQ, which is 0.85 µs.', { above: 0, max: 1e9 }),
  free_list_time: cost(0, "a GetFree or a RetFree. The paper's rates leave them out."),
  copy_time: cost(4.4, 'copying one byte, which is 0.11 µs.'),
  random_time: cost(16, 'a random number for a header or a trailer, which is 0.4 µs.'),
  reset_time: cost(40, 'emptying the queues after segmentation, for each cell, which is 1 µs.'),
  slowdown: defaulted(
    quantity('number', { min: 1, max: 1000 }),
    1,
    'In software: multiplies every cost, to allow for the rest of the program and its cache misses. The paper measured 1.52 with packets of one cell, and 1.84 with long ones.',
  ),
  measured_time: optional(
    quantity('time'),
    'In software: the time for each cell that was measured in segmentation, for the figures of offloading.',
    'no such figures',
  ),
};

export const linkProperties = {
  inputs: defaulted(
    integer({ min: 1, max: 256 }),
    4,
    'Alone: the links that bring cells. They share each traffic equally.',
  ),
  outputs: defaulted(
    integer({ min: 1, max: 256 }),
    1,
    'Alone: the links that take cells away. Connection c leaves by floor(c / `priorities`) mod `outputs`.',
  ),
  link_rate: defaulted(
    quantity('rate', { min: 1, max: 1e15 }),
    155.52e6,
    'Alone: the rate of each link, with the cell headers. Load 1 is the payload of one link.',
  ),
};

export const connectionProperties = {
  mapping: defaulted(
    choice({
      cam: 'A CAM gives each active connection a queue of its own.',
      table: 'So does a table in DRAM, with an entry for every identifier.',
      fixed_bits: 'The lowest bits of the identifier.',
      selected_bits: 'The bits of the identifier that `bits` names.',
      crc10: 'The CRC-10 of the identifier.',
    }),
    'cam',
    'Alone: how the 24 bits of VPI and VCI give the number of a queue.',
  ),
  bits: optional(
    list(integer({ min: 0, max: IDENTIFIER_BITS - 1 })),
    'For `selected_bits`: the positions in the identifier, from the lowest bit of the queue number up.',
    'only with another mapping',
  ),
  identifiers: optional(
    list(integer({ min: 0, max: 2 ** IDENTIFIER_BITS - 1 })),
    'Alone: VPI x 65,536 + VCI of each connection.',
    'scattered at random, the same in every run',
  ),
  admission: defaulted(part(admissionRole), 'complete_sharing', 'Alone: what decides which cells are kept.'),
};

export const creditProperties = {
  flow_control: defaulted(
    choice({
      none: 'The next node takes every cell.',
      one_counter: "One count of the next node's free places, for all connections of the link.",
      two_level:
        'A cell needs a credit of its connection and one of the pool. Each connection has three queues: Creditless, Pool and Ready.',
    }),
    'none',
    'In `forwarding`: the credits that an output needs to send.',
  ),
  pool_credits: defaulted(
    countOf('cells', { min: 1, max: MOST_CREDITS }),
    plain(32),
    'The places that the next node has for each link.',
  ),
  destination_credits: defaulted(
    countOf('cells', { min: 1, max: MOST_CREDITS }),
    plain(8),
    'With `two_level`: the most of them that one connection may have.',
  ),
  credit_delay: defaulted(
    quantity('time', { min: 0, max: 1e3 }),
    0,
    'The round trip of the link, which a credit takes beyond the time of its cell in the next node.',
  ),
  congested: optional(
    list(integer({ min: 0, max: MOST_QUEUES })),
    'The connections that are slow to leave the next node. The others leave it at once.',
    'none',
  ),
  congested_rate: defaulted(
    quantity('rate', { min: 0, max: 1e15 }),
    0,
    'The payload at which each of those leaves it.',
  ),
};

const instructions: Record<Instruction, string> = {
  init: 'Init: chains all slots as the free list, and empties the queues.',
  enqueue: 'EnQ: adds a slot to a queue.',
  write: 'Write: one word of the pointer memory.',
  dequeue: 'DeQ: takes the head of a queue.',
  return_free: 'RetFree: adds a slot to the free list.',
  read: 'Read: one word of the pointer memory.',
  get_free: 'GetFree: takes the head of the free list.',
  top: 'Top: reads the head of a queue.',
};

export const properties = {
  ...engineProperties,
  ...sramProperties,
  ...softwareProperties,
  workload: defaulted(
    choice({
      forwarding: 'A switch board: cells queue by connection, and leave by Highest Priority First.',
      reassembly: 'An adapter: the cells of a connection are gathered into AAL-5 packets, which leave whole.',
      segmentation: "The paper's routine that cuts packets into cells, and then empties the queues.",
      queues: 'As any manager runs alone: packets come whole, and one link takes them from the queues in turn.',
      program: 'Each cell runs the instructions of `program`, on lists that never run empty.',
      random_instructions: 'Each cell runs one valid instruction, chosen at random.',
    }),
    'forwarding',
    'Alone: what its master does with the traffic.',
  ),
  program: defaulted(
    list(choice(instructions)),
    ['get_free', 'enqueue', 'dequeue', 'return_free'],
    'The instructions for `workload = program`, the figure `program_cycles` and the timeline in the diagram.',
  ),
  ...linkProperties,
  entry_queue: defaulted(
    countOf('cells', { min: 1, max: 2 ** 20 }),
    plain(4),
    'The cells of each input that can wait for the manager. In `segmentation`, the packets.',
  ),
  packet: defaulted(
    integer({ min: 8, max: LONGEST_PACKET }, 'size'),
    320,
    'The packet for which figures and rules are worked out. A run takes its sizes from the traffic.',
  ),
  packet_marking: defaulted(
    choice({
      end_bit: 'A bit in the pointer of the last cell.',
      packet_queues:
        'Each packet is a queue of its own, and an element of the second set, which has its own free list.',
    }),
    'end_bit',
    'In `reassembly`: how the end of a packet is known.',
  ),
  ...connectionProperties,
  ...creditProperties,
  ...workloadProperties,
};

export type Muqpro = Instance<Values<typeof properties>, ManagerModel>;
export type Settings = Muqpro['values'];

export function inSoftware({ variant }: Settings): boolean {
  return variant === 'software' || variant === 'hybrid';
}

export function clockOf(values: Settings): number {
  return values.clock ?? (inSoftware(values) ? 40e6 : values.variant === 'fully_scalable' ? 20e6 : 30e6);
}

export function queueSetsOf({ queue_sets: sets, variant }: Settings): number {
  return sets ?? (variant === 'muqpro_1' || variant === 'fully_scalable' ? 2 : 1);
}

/** Whether cells queue by connection and leave on the outputs. */
export function schedules({ workload }: Settings): boolean {
  return workload === 'forwarding' || workload === 'reassembly';
}

export function flowControlOf({ workload, flow_control: control }: Settings): Settings['flow_control'] {
  return workload === 'forwarding' ? control : 'none';
}

export function markingOf({ workload, packet_marking: marking }: Settings): Settings['packet_marking'] | undefined {
  return workload === 'reassembly' ? marking : undefined;
}
