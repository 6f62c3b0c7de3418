import { NONE, type IntegerList } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';
import { SwitchNode } from './node.js';
import { Tags } from './tags.js';
import { entryLink, exitPort, nodesPerStage, wiring, type Contention, type Topology } from './topology.js';

/** The cells at the inputs of one stage. */
class Column {
  /** By link. Meaningful where the node's bit in `inputs` is set. */
  readonly cells: Int32Array;
  readonly inputs: Uint8Array;
  /** The nodes with a cell, so that a stage costs what it carries. */
  readonly busy: Int32Array;
  busyCount = 0;

  constructor(nodes: number) {
    this.cells = new Int32Array(4 * nodes);
    this.inputs = new Uint8Array(nodes);
    this.busy = new Int32Array(nodes);
  }

  put(link: number, cell: number): void {
    const node = link >> 2;
    const inputs = this.inputs[node];
    if (inputs === 0) this.busy[this.busyCount++] = node;
    this.inputs[node] = inputs | (1 << (link & 3));
    this.cells[link] = cell;
  }
}

/** The cells of one slot, which cross the stages together. A cell is known by its ingress. */
export class Wave {
  readonly tags: Tags;
  /** By cell, the egress at which it left. */
  readonly exits: Int32Array;
  inside = 0;
  /** Since the start of the run: requests for a port, and those that were refused. */
  requests = 0;
  deflections = 0;
  private here: Column;
  private next: Column;
  private readonly node: SwitchNode;
  private readonly wiring: Int32Array;

  constructor(
    private readonly topology: Topology,
    ports: number,
    stages: number,
    contention: Contention,
    random: Random,
  ) {
    this.tags = new Tags(topology, ports, stages);
    this.exits = new Int32Array(ports);
    this.here = new Column(nodesPerStage(topology));
    this.next = new Column(nodesPerStage(topology));
    this.node = new SwitchNode(topology, contention, random);
    this.wiring = wiring(topology);
  }

  enter(input: number, output: number, plane: number): void {
    this.tags.address(input, output, plane);
    this.here.put(entryLink(this.topology, input, plane), input);
    this.inside++;
  }

  /** One stage. Adds the cells that take a bypass line to `finished`. */
  advance(finished: IntegerList): void {
    const { here, next, tags, node } = this;
    for (let index = 0; index < here.busyCount; index++) {
      const first = 4 * here.busy[index];
      const inputs = here.inputs[first >> 2];
      here.inputs[first >> 2] = 0;
      let asked = 0;
      let contended = false;
      for (let left = inputs; left !== 0; left &= left - 1) {
        const input = lowestBit(left);
        const cell = here.cells[first + input];
        node.requests[input] = asked = tags.request(cell);
        node.depths[input] = tags.depth[cell];
        contended ||= left !== inputs || asked === NONE;
      }
      if (contended) node.settle(inputs);
      for (let left = inputs; left !== 0; left &= left - 1) {
        const input = lowestBit(left);
        const output = contended ? node.outputs[input] : asked;
        this.hop(here.cells[first + input], node.requests[input], first + output, finished);
      }
    }
    here.busyCount = 0;
    this.here = next;
    this.next = here;
  }

  /** Empties the network, and adds the cells that were still inside to `lost`. */
  flush(lost: IntegerList): void {
    const { here } = this;
    for (let index = 0; index < here.busyCount; index++) {
      const node = here.busy[index];
      for (let left = here.inputs[node]; left !== 0; left &= left - 1)
        lost.push(here.cells[4 * node + lowestBit(left)]);
      here.inputs[node] = 0;
    }
    here.busyCount = this.inside = 0;
  }

  /** The cell on an input link of the coming stage, or NONE. */
  cellAt(link: number): number {
    return this.here.inputs[link >> 2] & (1 << (link & 3)) ? this.here.cells[link] : NONE;
  }

  private hop(cell: number, asked: number, link: number, finished: IntegerList): void {
    const arrival = this.wiring[link];
    if (asked !== NONE) this.requests++;
    if (asked !== (link & 3)) {
      if (asked !== NONE) this.deflections++;
      this.tags.stray(cell, arrival & 3);
    } else if (this.tags.pop(cell)) {
      this.exits[cell] = exitPort(this.topology, link);
      this.inside--;
      finished.push(cell);
      return;
    }
    this.next.put(arrival, cell);
  }
}
