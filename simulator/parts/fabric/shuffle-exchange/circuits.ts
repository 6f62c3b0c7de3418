import { NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import { randomPort } from './node.js';
import { Tags } from './tags.js';
import { entryLink, exitPort, nodesPerStage, outputMask, wiring, type Topology } from './topology.js';

export type ProbeResult = 'connected' | 'busy' | 'blocked';

/** A hop holds an output of its node (bits 0 to 3) and, in a banyan, a link between the two ranks (bits 4 to 7). */
const INNER = 4;

/** The circuits through a network: at most one from each ingress and one to each egress. */
export class Circuits {
  /** By ingress, the egress that its circuit ends at, or NONE. */
  readonly outputOf: Int32Array;
  /** By ingress, the stages that its circuit or last probe crossed. */
  readonly length: Int32Array;
  /** Since the start of the run: requests for a port, and those that were refused. */
  requests = 0;
  deflections = 0;
  private readonly outputBusy: Uint8Array;
  /** By stage and node, the links that circuits hold. */
  private readonly held: Uint8Array;
  /** By ingress and stage, the links that its circuit holds there. */
  private readonly hops: Uint8Array;
  private readonly entry: Int32Array;
  private readonly tags: Tags;
  private readonly wiring: Int32Array;
  private readonly nodes: number;

  constructor(
    private readonly topology: Topology,
    ports: number,
    private readonly stages: number,
    private readonly random: Random,
  ) {
    this.nodes = nodesPerStage(topology);
    this.outputOf = new Int32Array(ports).fill(NONE);
    this.length = new Int32Array(ports);
    this.outputBusy = new Uint8Array(ports);
    this.held = new Uint8Array(stages * this.nodes);
    this.hops = new Uint8Array(ports * stages);
    this.entry = new Int32Array(ports);
    this.tags = new Tags(topology, 1, stages);
    this.wiring = wiring(topology);
  }

  /** Sends a probe from an ingress that has no circuit. It keeps its path if it reaches an idle egress. */
  probe(input: number, output: number, plane: number): ProbeResult {
    const { tags, stages } = this;
    tags.address(0, output, plane);
    let link = (this.entry[input] = entryLink(this.topology, input, plane));
    for (let stage = 0; stage < stages; stage++) {
      const asked = tags.request(0);
      const hop = this.freeHop(this.held[stage * this.nodes + (link >> 2)], link & 1, asked);
      const out = outputLink(link, hop);
      this.hops[input * stages + stage] = hop;
      link = this.wiring[out];
      if (asked !== NONE) this.requests++;
      if (asked !== (out & 3)) {
        if (asked !== NONE) this.deflections++;
        tags.stray(0, link & 3);
      } else if (tags.pop(0)) {
        this.length[input] = stage + 1;
        return this.connect(input, exitPort(this.topology, out));
      }
    }
    return 'blocked';
  }

  release(input: number): void {
    this.toggle(input);
    this.outputBusy[this.outputOf[input]] = 0;
    this.outputOf[input] = NONE;
  }

  private connect(input: number, output: number): ProbeResult {
    if (this.outputBusy[output]) return 'busy';
    this.outputBusy[output] = 1;
    this.outputOf[input] = output;
    this.toggle(input);
    return 'connected';
  }

  /** Takes the links of a path, or gives them back. */
  private toggle(input: number): void {
    let link = this.entry[input];
    for (let stage = 0; stage < this.length[input]; stage++) {
      const hop = this.hops[input * this.stages + stage];
      this.held[stage * this.nodes + (link >> 2)] ^= hop;
      link = this.wiring[outputLink(link, hop)];
    }
  }

  /** The probe came in on a free link, so some way out is free too. */
  private freeHop(held: number, row: number, asked: number): number {
    const { topology, random } = this;
    if (topology.nodes === 'crossbar' || topology.planes === 1) {
      return 1 << choosePort(outputMask(topology) & ~held, asked, random);
    }
    const inner = choosePort((0b0101 << row) & ~(held >> INNER), asked === NONE ? NONE : (asked & 2) | row, random);
    const half = inner & 2;
    const output = choosePort((0b11 << half) & ~held, asked === NONE ? NONE : half | (asked & 1), random);
    return (1 << output) | (1 << (INNER + inner));
  }
}

function choosePort(free: number, wanted: number, random: Random): number {
  return wanted !== NONE && free & (1 << wanted) ? wanted : randomPort(free, random);
}

function outputLink(inputLink: number, hop: number): number {
  return (inputLink & ~3) | (31 - Math.clz32(hop & 0b1111));
}
