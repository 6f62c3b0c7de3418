import type { Instance } from '../../../description/instance.js';
import {
  amount,
  choice,
  defaulted,
  file,
  list,
  optional,
  required,
  share,
  text,
  type Values,
} from '../../../description/property.js';
import { traceFile } from '../../../files/traces/survey.js';
import { trafficProperties } from '../common.js';

const { group, from, to, class: trafficClass, start, stop } = trafficProperties;

export const properties = {
  file: required(
    file(traceFile),
    'A pcap or pcapng capture, a CSV or TSV table of packets, or a DRAMsim3 or Ramulator trace. It may be packed with gzip.',
  ),
  load: optional(
    share({ above: 0, max: 1000 }),
    "Stretches or shrinks time, so that on average each source offers this share of its port's rate or of a memory's nominal rate.",
    "the file's own times; 100% if it has none",
  ),
  rate: optional(amount(['rate', 'event_rate']), 'As `load`, with the mean rate of each source.', '`load` decides'),
  time_unit: optional(
    amount(['time', 'slots', 'cycles']),
    "What 1 stands for in the file's times.",
    'as its header says, or else a second; a slot without a header; a cycle of the memory',
  ),
  map: defaulted(
    choice({
      flow: 'A hash of the addresses, the protocol and the transport ports chooses the ingress and the egress, or the group.',
      address: 'The source address chooses the ingress or the group, and the destination address the egress.',
    }),
    'flow',
    'How packets find their ports. Port numbers in a table hold as they are.',
  ),
  addresses: optional(
    list(text),
    'An IP prefix, such as "10.1.0.0/16", for each port from 0 or each of `group`. The longest match wins. It implies `map = address`.',
    'addresses are hashed',
  ),
  group: {
    ...group,
    doc: 'The groups or circuits among which the packets are spread.',
    absent: 'packets join the group of their port pair; on a network, all circuits',
  },
  from: { ...from, doc: 'The ingress ports among which the packets are spread.' },
  to: { ...to, absent: '`map` decides' },
  class: { ...trafficClass, doc: 'On a `qos_dram`: the class of the requests.', absent: 'the last class' },
  start: { ...start, doc: 'When the file begins.' },
  stop: { ...stop, doc: 'What is due from then on is left out.', absent: 'at the end of the file' },
};

export type ReplayPart = Instance<Values<typeof properties>>;
