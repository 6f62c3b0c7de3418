import { DiscreteDistribution } from '../../core/discrete-distribution.js';
import type { Random } from '../../core/random.js';
import { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, listOrPart, required } from '../../description/property.js';
import { MOST_PACKET_BYTES, packetsFrom } from '../sizes/packet-sizes.js';
import { meanBytes, sizesRole, type Sizes } from '../sizes/role.js';
import { MOST_BYTES } from '../sizes/size-files.js';
import { listedSizes } from '../sizes/sizes.js';
import { sourceModel, trafficProperties } from './common.js';
import { trafficRole, type ArrivalProcess, type Traffic } from './role.js';
import { outOfPlace, sourceRules, trafficMisfit } from './rules.js';
import { hostOf } from './subject.js';
import { withPorts } from './suits.js';

/** What all the sources of one traffic part draw from. */
interface FlowShape {
  sizes: Sizes;
  bands: DiscreteDistribution;
  /** In bytes. */
  longestPacket: number;
  meanPacket: number;
  meanFlow: number;
}

/** Flows arrive at random, wait their turn, and then leave as one run of packets at the rate of the link. */
class FlowProcess implements ArrivalProcess {
  readonly flows = { bits: new Array<number>(), flowBits: new Array<number>() };
  /** The bytes of the current flow that have not been sent. */
  private left = 0;
  /** The time from the next packet to the arrival of the next flow. Negative while that flow waits. */
  private lead: number;
  private readonly band = new Int32Array(1);

  constructor(
    private readonly random: Random,
    private readonly load: number,
    private readonly shape: FlowShape,
  ) {
    this.lead = this.interval();
  }

  first(): number {
    return this.interval();
  }

  fill(gaps: Float64Array, sameTarget: Uint8Array): void {
    const { longestPacket, meanPacket } = this.shape;
    const { bits, flowBits } = this.flows;
    for (let index = 0; index < gaps.length; index++) {
      flowBits[index] = this.left > 0 ? 0 : 8 * (this.left = this.drawFlow());
      const bytes = Math.min(this.left, longestPacket);
      this.left -= bytes;
      bits[index] = 8 * bytes;
      sameTarget[index] = this.left > 0 ? 1 : 0;
      gaps[index] = this.left > 0 ? bytes / meanPacket : Math.max(bytes / meanPacket, this.lead);
      this.lead += (this.left > 0 ? 0 : this.interval()) - gaps[index];
    }
  }

  private interval(): number {
    const { meanFlow, meanPacket } = this.shape;
    return (this.random.exponential() * meanFlow) / meanPacket / this.load;
  }

  private drawFlow(): number {
    this.shape.bands.fill(this.band, this.random);
    const { least, most } = this.shape.sizes[this.band[0]];
    return least + Math.floor(this.random.uniform() * (most - least + 1));
  }
}

const { load, rate, group, from, to, pattern, classes, start, stop } = trafficProperties;

export const flows = defineKind({
  role: trafficRole,
  name: 'flows',
  suits: withPorts,
  doc: 'Flows arrive as a Poisson process. A source sends one after another, each as a run of packets to one egress.',
  properties: {
    load,
    rate,
    size: required(
      listOrPart(integer({ min: 8, max: 8 * MOST_BYTES }, 'size'), sizesRole),
      'The sizes of the flows. Those of a list occur equally often.',
      '100 kB',
    ),
    packet: defaulted(
      integer({ min: 8, max: 8 * MOST_PACKET_BYTES }, 'size'),
      12_000,
      'The size of the packets. The last of a flow carries what is left.',
    ),
    ...{ group, from, to, pattern, classes, start, stop },
  },
  metrics: {
    flow_rate: { dimension: 'event_rate', doc: 'How often a flow begins, over all its sources.' },
    flow_size: {
      dimension: 'size',
      doc: 'The mean size of the flows that began. With a heavy tail it needs a long run.',
    },
  },
  rules: [
    ...sourceRules,
    {
      ...trafficMisfit,
      *check(self) {
        const host = hostOf(self);
        if (!host) return yield { at: { part: self }, message: 'flows run on a switch or a network: use bursty here' };
        const { kind, model } = self.values.pattern;
        if (model.multicast || kind.name === 'sequence')
          yield outOfPlace(self, 'pattern', `is ${kind.name}, and all the packets of a flow go to one egress`);
      },
    },
  ],
  model(self): Traffic {
    const { size, packet } = self.values;
    const sizes = size instanceof Instance ? size.model : listedSizes(size.map((bits) => [Math.ceil(bits / 8), 1]));
    const longestPacket = Math.ceil(packet / 8);
    const packets = packetsFrom(sizes, longestPacket);
    const shape: FlowShape = {
      sizes,
      bands: new DiscreteDistribution(sizes.map(({ share }) => share)),
      longestPacket,
      meanPacket: packets.meanSize / 8,
      meanFlow: meanBytes(sizes),
    };
    return {
      ...sourceModel(self, (random, offered) => new FlowProcess(random, offered, shape)),
      packets,
      sendsFlows: true,
    };
  },
});
