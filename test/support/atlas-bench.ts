import { CheckedBlock } from '../../simulator/parts/fabric/atlas/block/checked.js';
import { FlowTable } from '../../simulator/parts/fabric/atlas/block/flow-table.js';
import { multicastQueue, unicastQueue } from '../../simulator/parts/fabric/atlas/block/ready-masks.js';

/** The queue management block of ATLAS I on its own, driven a cycle at a time. */
export class BlockBench {
  cycle = 0;
  flows = new FlowTable();

  constructor({ links = 16, places = 256, enforcer = 'static', ...wiring } = {}) {
    const partitions = [0, 1, 2].map(() => ({ limit: places, reserved: 0 }));
    this.links = links;
    this.block = new CheckedBlock({ links, places, partitions, enforcer }, this.flows, {
      disabled: [],
      printedTable: false,
      tailWriteStage: 3,
      ...wiring,
    });
    this.pipelines = this.block.pipelines;
  }

  /** A new flow group. Classes other than 0 need credits. */
  flow(rank, outputs, credited = rank > 0) {
    const mask = outputs.reduce((bits, output) => bits | (1 << output), 0);
    const queue = outputs.length > 1 ? multicastQueue(this.links, rank) : unicastQueue(this.links, rank, outputs[0]);
    return this.flows.add(rank, queue, mask, credited ? mask : 0);
  }

  queueOf(flow) {
    return this.flows.queue.of[flow];
  }

  /** Begins the next cycle, and returns the block for what is to start in it. */
  next() {
    this.block.tick(this.cycle++);
    return this.block;
  }

  /** Does one thing, and waits until it has left the pipelines. */
  alone(event) {
    const result = event(this.next());
    for (let wait = 0; wait < 4; wait++) this.next();
    return result;
  }

  /** A group whose credits are all downstream. */
  spentFlow(rank, outputs) {
    const flow = this.flow(rank, outputs);
    this.alone((block) => block.arrive(flow));
    for (const output of outputs) this.alone((block) => block.depart(this.queueOf(flow), output));
    return flow;
  }
}

/** A switch called Lab, with the links and cells of ATLAS I. `body` goes into its fabric, and `more` into the switch. */
export const chip = (body = '', more = '', ports = 16) =>
  `switch Lab {\n  ports = ${ports}\n  rate = 622.08 Mbps\n  cell = 53 B\n  fabric = atlas { ${body} }\n  ${more}\n}\n`;
