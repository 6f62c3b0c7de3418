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
import { portNumbers } from '../../switch/port-rule.js';
import { bufferAmount } from '../shared-buffer/common.js';
import { BYPASSES } from './block/bypasses.js';
import { ENFORCERS } from './block/enforcer.js';
import { managementRole } from './management.js';

export const ATLAS_SOURCE =
  'Kozyrakis, "The Architecture, Operation and Design of the Queue Management Block in the ATLAS I ATM Switch"';
export const MOST_CLASSES = 16;
export const MOST_CYCLES = 65_536;

const span = amount(['time', 'slots', 'cycles'], { min: 0 });
const shares = list(countOf('cells', { min: 0, max: 2 ** 30 }));

function memoryPorts(name: string, usual: number): Property<number> {
  return defaulted(integer({ min: 1, max: 64 }), usual, `The ports of ${name}.`);
}

export const properties = {
  buffer: defaulted(
    bufferAmount,
    { value: 256, dimension: 'cells' },
    'The room that all ports share, as a size, in cells, or as a time at the rate of one port.',
  ),
  classes: defaulted(
    integer({ min: 1, max: MOST_CLASSES }),
    3,
    'The priority classes. Class 0 is served first; groups without a `class`, and best effort, are in the last.',
  ),
  flow_bits: defaulted(integer({ min: 1, max: 27 }), 12, 'The bits that name a flow group.'),
  cycles_per_cell: defaulted(
    countOf('cycles', { min: 1, max: MOST_CYCLES }),
    plain(33),
    'The clock cycles in which the block works during one cell time. Each starts a cell and a credit.',
  ),
  clock: defaulted(quantity('frequency'), 50e6, 'The clock of the pipelines.'),
  control_port: defaulted(
    flag,
    false,
    'Whether the last port is the control port, which is no link and whose cells need no credits.',
  ),
  credited: optional(list(flag), 'For each class, whether its cells need credits.', 'all but class 0'),
  limits: optional(shares, 'For each class, the most cells that it may hold.', 'the whole buffer'),
  reserved: optional(shares, 'For each class, the cells that no other class may take.', 'none'),
  credits_per_cell: defaulted(
    integer({ min: 1, max: 64 }),
    2,
    'The most credits that come in over one link in a cell time.',
  ),
  round_trip: optional(
    list(span),
    "From the start of a cell until its credit lets the next one start, on every port or on each in turn. A network's link with credits has its own.",
    'credits come back at once',
  ),
  withheld: optional(portNumbers, 'The ports whose credits are held back downstream.', 'none'),
  withheld_until: optional(span, 'When the `withheld` credits come back.', 'never'),
  senders: defaulted(
    choice({
      credited: 'Each ingress has one credit for each flow group, and keeps further cells until it is back.',
      blind:
        'Cells come in without a credit. They can fill the buffer, and overtake each other in the creditless pool.',
    }),
    'credited',
    'How the cells of the credited classes come in.',
  ),
  enforcer: defaulted(choice(ENFORCERS), 'static', 'Which cell gets a credit for which several are waiting.'),
  enforcer_circuit: defaulted(
    choice({
      tree: 'Two look-ahead trees.',
      ripple: 'A chain with two gates for each word.',
      alternating_ripple: 'A chain with one gate for each word, every second of which is inverted.',
    }),
    'tree',
    'How the enforcer is built. That decides `enforcer_levels`, and not who wins.',
  ),
  fan_in: defaulted(integer({ min: 2, max: 4096 }), 16, "The inputs of a gate in the enforcer's trees."),
  model: defaulted(
    choice({
      pipelined: 'Both pipelines, stage by stage, with the atomic model beside them to count `mismatches`.',
      atomic: 'Each event is done at once, on plain queues.',
    }),
    'pipelined',
    'What moves the cells.',
  ),
  disabled: optional(list(choice(BYPASSES)), 'The bypasses that are left out.', 'all are built'),
  bypass_table: defaulted(
    choice({
      corrected: 'Credit stage 3 takes the arriving cell as the tail.',
      printed: "Credit stage 3 takes its own cell as the tail, as in the report's table. That breaks the list.",
    }),
    'corrected',
    'What `credit_tail_from_arrival` forwards.',
  ),
  tail_write_stage: defaulted(
    integer({ min: 2, max: 3 }),
    3,
    'The stage in which an arrival writes the head-tail file. A departure does in stage 3.',
  ),
  vp_out_ports: memoryPorts("VPout, which holds each cell's flow group", 2),
  out_mask_ports: memoryPorts('OutMask, which holds the outputs that each cell is still to serve', 3),
  credit_mask_ports: memoryPorts("CreditMask, which holds each cell's credits", 2),
  link_list_ports: memoryPorts('LinkList, which holds the next cell in each queue', 2),
  head_tail_ports: memoryPorts('the head-tail file', 4),
  management: optional(list(part(managementRole)), 'The management commands to run.', 'none'),
};

export type Atlas = Instance<Values<typeof properties>>;
