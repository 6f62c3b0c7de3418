import { sum } from '../../../description/compare.js';
import { formatList, formatQuantity, plural } from '../../../description/format.js';
import type { Account, MemoryView, Run, Simulation, Testbed } from '../../../description/testbed.js';
import { trafficModels, type Traffic } from '../../traffic/role.js';
import type { Memory, MemoryClient } from '../role.js';
import { loadOnMemory, MemorySimulation, memoryTestbed, memoryView } from '../testbed.js';
import { PacketPath, packetLoad } from './packet-path.js';
import { BUFFER_PROPERTIES, pageOf, WORKLOAD_PROPERTIES, type Dram } from './properties.js';

/** Rules see the memory and not its traffic, so what does not go together is said with the results. */
function* remarksOn(self: Dram, sized: Traffic[], plain: Traffic[]): Iterable<string> {
  const { allocator, cache } = self.values;
  const unused = [...BUFFER_PROPERTIES, ...WORKLOAD_PROPERTIES].filter((name) => self.gives(name));
  if (sized.length === 0) {
    if (unused.length > 0) yield `No traffic has a size, so there are no packets for ${formatList(unused)} to act on.`;
    return;
  }
  if (plain.length > 0)
    yield 'Other requests share the DRAM with the packets, and close the rows that these would hit.';
  for (const { packets } of sized) {
    const largest = Math.max(...packets!.sizes);
    if (!cache && (allocator === 'fixed' || allocator === 'piecewise') && largest > pageOf(self.values)) {
      yield `Packets of ${formatQuantity(largest, 'size')} do not fit a page of ${formatQuantity(pageOf(self.values), 'size')}, and were spread over several.`;
    }
  }
}

/** Packets, plain requests, or both in one DRAM. */
class DramSimulation implements Simulation {
  private path?: PacketPath;
  private readonly plain?: MemorySimulation;
  private readonly remarks: string[];

  constructor(
    private readonly self: Dram,
    run: Run,
    traffic: Traffic[],
  ) {
    const sized = traffic.filter(({ packets }) => packets);
    const plain = traffic.filter(({ packets }) => !packets);
    const start = (_: Run, client: MemoryClient): Memory =>
      sized.length > 0 ? (this.path = new PacketPath(self, run, sized, client)).memory : self.model.start(run, client);
    if (plain.length > 0) this.plain = new MemorySimulation({ ...self.model, start }, run, plain);
    else start(run, { waits: false, completed: () => {} });
    if (this.path) {
      // A lost packet never asks the memory, which would therefore report no loss.
      run.meter.share(
        self,
        'dropped',
        () => this.account().dropped,
        () => this.account().offered,
      );
      run.meter.alias(self, 'loss', 'dropped');
    }
    this.remarks = [...remarksOn(self, sized, plain)];
  }

  advanceTo(tick: number): void {
    if (this.plain) this.plain.advanceTo(tick);
    else this.path!.memory.advanceTo(tick / this.self.model.nominalRate);
  }

  account(): Account {
    const { path, plain } = this;
    if (!path) return plain!.account();
    const total = path.account();
    for (const field of ['offered', 'delivered', 'dropped'] as const) total[field] += plain?.account()[field] ?? 0;
    total.inFlight += path.memory.guestsHeld;
    return total;
  }

  backlogs(): Record<string, number> {
    return { [this.path ? 'the packet buffer' : "the memory's queues"]: this.account().inFlight };
  }

  finish(): string[] {
    const lost = this.path?.tooLarge ?? 0;
    return [
      ...this.remarks,
      ...(lost > 0 ? [`${plural(lost, 'packet')} found no room even in the empty memory.`] : []),
    ];
  }
}

function viewOf({ model, values }: Dram, { packets, pattern }: Traffic): MemoryView {
  const plain = memoryView(model);
  if (!packets) return plain;
  return {
    ...plain,
    targets: { count: values.output_ports, noun: 'output port' },
    targetCeiling: Infinity,
    unused: {
      ...plain.unused,
      writes: 'every packet is written and read',
      ...(pattern.addresses ? { pattern: 'the allocator gives packets their addresses' } : {}),
    },
  };
}

export function dramTestbed(self: Dram): Testbed {
  const loadOf = (traffic: Traffic): number =>
    traffic.packets ? packetLoad(self, traffic) : loadOnMemory(self.model, traffic);
  return {
    ...memoryTestbed(self),
    takesPackets: true,
    offeredPerTick: (traffic) => sum(trafficModels(traffic).map(loadOf)),
    seenBy: (traffic) => viewOf(self, traffic.model as Traffic),
    start: (run, traffic) => new DramSimulation(self, run, trafficModels(traffic)),
  };
}
