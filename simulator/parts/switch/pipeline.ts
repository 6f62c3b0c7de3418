import { IntegerList } from '../../core/arrays.js';
import type { Fabric } from '../fabric/role.js';
import type { LookupStage } from '../lookup/stage.js';
import { Buffer } from '../port/buffer.js';
import { Egress } from '../port/egress.js';
import type { Datapath } from './datapath.js';

/** One running switch: lookup, fabric with its queues, and egress. It does not know where its cells come from or go. */
export class Pipeline {
  private readonly lookup?: LookupStage;
  private readonly ingressBuffer: Buffer;
  private readonly fabric: Fabric;
  private readonly crossed = new IntegerList();
  private readonly egress: Egress;

  constructor(private readonly datapath: Datapath) {
    const { host } = datapath;
    this.lookup = host.lookup?.model.start(datapath);
    this.ingressBuffer = new Buffer(host.ingress, datapath);
    this.egress = new Egress(datapath);
    this.fabric = host.fabric.model.start({
      datapath,
      ingressBuffer: this.ingressBuffer,
      egressBuffer: this.egress.buffer,
    });
  }

  /** One slot. `arrivals` holds at most one cell for each ingress, in port order. Returns the cells that leave. */
  step(arrivals: IntegerList): IntegerList {
    this.crossed.clear();
    this.fabric.step(this.lookup ? this.lookup.step(arrivals) : arrivals, this.crossed);
    return this.egress.step(this.crossed);
  }

  get unstored(): number {
    return this.ingressBuffer.unstored + this.egress.buffer.unstored;
  }

  /** The cells inside, by the place where they wait. */
  backlogs(): Record<string, number> {
    const { queuesAt } = this.datapath.host.fabric.model;
    const held = {
      lookup: this.lookup?.held ?? 0,
      ingress: this.ingressBuffer.unstored,
      fabric: 0,
      egress: this.egress.held,
    };
    held[queuesAt] += this.fabric.held;
    held[queuesAt === 'fabric' ? 'fabric' : 'egress'] += this.egress.buffer.unstored;
    return {
      'the lookup': held.lookup,
      'the ingress queues': held.ingress,
      'the fabric': held.fabric,
      'the egress queues': held.egress,
    };
  }
}
