import { NONE } from '../../../core/arrays.js';
import { hashOfAddress, isWithin, stir } from '../../../files/traces/addresses.js';
import { DESTINATION, SOURCE, type TraceRecord } from '../../../files/traces/record.js';
import type { Switch } from '../../switch/role.js';
import type { Reach, Replay } from './role.js';

/** One of `count`, from the upper bits of the hash. */
function pick(hash: number, count: number): number {
  return Math.floor(((stir(hash, 0) >>> 0) * count) / 2 ** 32);
}

/** Finds each packet its ports and its group. It draws nothing, so every seed and every fabric sees the same. */
export class Mapping {
  /** Of the packet last routed. Without a group, it is that of its port pair. */
  input = NONE;
  output = NONE;
  mask = 0;
  group = NONE;
  private readonly reach: Reach;
  /** The ingress ports, egress ports and groups among which the addresses that match no prefix are hashed. */
  private readonly inputs: readonly number[];
  private readonly outputs: readonly number[];
  private readonly groups: readonly number[];

  constructor(
    replay: Replay,
    private readonly host: Switch,
  ) {
    const reach = (this.reach = replay.reach!);
    const withoutPrefix = (all: readonly number[]): readonly number[] => {
      const others = all.filter((index) => index >= reach.prefixes.length);
      return others.length > 0 ? others : all;
    };
    this.inputs = withoutPrefix(reach.inputs);
    this.outputs = withoutPrefix([...host.rates.keys()]);
    this.groups = withoutPrefix([...(reach.groups ?? []).keys()]);
  }

  route(record: TraceRecord): void {
    const { reach, inputs, outputs, groups } = this;
    const { addresses, ingress, egress, mask } = record;
    // Where a table's port number does not hold, it stands for an address.
    let source = stir(hashOfAddress(addresses, SOURCE), ingress);
    let destination = stir(hashOfAddress(addresses, DESTINATION), egress);
    if (!reach.byAddress) {
      source = stir(stir(stir(source, stir(destination, 1)), record.protocol), record.transportPorts);
      destination = stir(source, 1);
    }
    const from = this.longestMatch(record, SOURCE);
    const to = this.longestMatch(record, DESTINATION);
    if (reach.groups) {
      const group = reach.groups[from !== NONE ? from : to !== NONE ? to : groups[pick(source, groups.length)]];
      this.group = group.index;
      this.input = group.inputs[pick(stir(source, 2), group.inputs.length)];
      this.output = this.host.groups[group.index].to;
      return;
    }
    const named = reach.keepsIngress && ingress !== NONE;
    this.input = named
      ? ingress
      : from !== NONE && reach.inputs.includes(from)
        ? from
        : inputs[pick(source, inputs.length)];
    this.mask = mask;
    this.output =
      reach.to ?? (egress !== NONE ? egress : to !== NONE ? to : outputs[pick(destination, outputs.length)]);
  }

  private longestMatch({ addresses, hasAddresses }: TraceRecord, side: number): number {
    const { prefixes } = this.reach;
    let best = NONE;
    for (let index = 0; index < prefixes.length && hasAddresses; index++) {
      if ((best === NONE || prefixes[index].bits > prefixes[best].bits) && isWithin(prefixes[index], addresses, side))
        best = index;
    }
    return best;
  }
}
