import { NONE } from '../../../core/arrays.js';
import { addPort, allPorts, lowestBit, PortSets, removePort, type PortMask } from '../../../core/port-sets.js';

/** A token for each output, passed round the ring of inputs. The input that holds it is matched to that output. */
export class TokenRings {
  /** The token that each input holds, or `NONE`. It lasts from one matching to the next. */
  readonly outputOf: Int32Array;
  readonly inputOf: Int32Array;
  /** For each token, the input that it was last offered to. */
  readonly position: Int32Array;
  /** The inputs that may take a token, or exchange theirs. */
  readonly movable: PortMask;
  /** The tokens that may be taken. */
  readonly open: PortMask;
  private readonly everyPort: PortMask;
  private readonly freeInputs: PortMask;
  private readonly freeOutputs: PortMask;
  private readonly acceptPointer: Int32Array;
  /** The open tokens, less those that have turned out to be of no use to any input. */
  private readonly wanted: PortMask;
  private readonly offered: PortMask;
  /** For each input, the tokens offered in this round, and those of them that no input further on wants. */
  private readonly offers: PortSets;
  private readonly lastChances: PortSets;

  constructor(
    readonly ports: number,
    private readonly cooperative: boolean,
  ) {
    this.outputOf = new Int32Array(ports).fill(NONE);
    this.inputOf = this.outputOf.slice();
    this.position = new Int32Array(ports).fill(ports - 1);
    this.acceptPointer = new Int32Array(ports);
    this.everyPort = allPorts(ports);
    this.movable = allPorts(ports);
    this.open = allPorts(ports);
    this.freeInputs = allPorts(ports);
    this.freeOutputs = allPorts(ports);
    this.wanted = allPorts(ports);
    this.offered = new Int32Array(this.everyPort.length);
    this.offers = new PortSets(ports, ports);
    this.lastChances = new PortSets(ports, ports);
  }

  /** Makes every input movable and every token open again. */
  unlock(): void {
    const { everyPort, movable, open } = this;
    for (let word = 0; word < everyPort.length; word++) movable[word] = open[word] = everyPort[word];
  }

  /** Both must be free. */
  take(input: number, output: number): void {
    this.outputOf[input] = output;
    this.inputOf[output] = input;
    removePort(this.freeInputs, input);
    removePort(this.freeOutputs, output);
  }

  release(input: number): void {
    const output = this.outputOf[input];
    if (output === NONE) return;
    this.outputOf[input] = this.inputOf[output] = NONE;
    addPort(this.freeInputs, input);
    addPort(this.freeOutputs, output);
  }

  /** Hands the token to the input, which keeps it until the next `unlock`. */
  force(input: number, output: number): void {
    if (this.inputOf[output] !== NONE) this.release(this.inputOf[output]);
    this.release(input);
    this.take(input, output);
    this.position[output] = input;
    removePort(this.movable, input);
  }

  /** `requests` holds, for each output, the inputs with a cell for it. */
  circulate(requests: PortSets, rounds: number): void {
    for (let word = 0; word < this.open.length; word++) this.wanted[word] = this.open[word];
    for (let round = 0; round < rounds && this.offerAll(requests); round++) this.acceptAll();
  }

  /** The token request path: whether an unmatched input between this one and the token wants it. */
  wantedFurtherOn(requests: PortSets, input: number, output: number): boolean {
    const next = requests.firstFrom(output, this.freeInputs, this.after(input));
    const token = this.position[output];
    return next !== NONE && this.stepsFrom(token, next) > this.stepsFrom(token, input);
  }

  after(port: number): number {
    return port + 1 === this.ports ? 0 : port + 1;
  }

  private stepsFrom(from: number, to: number): number {
    return to >= from ? to - from : to - from + this.ports;
  }

  private offerAll(requests: PortSets): boolean {
    const { freeOutputs, wanted, position } = this;
    let any = false;
    for (let word = 0; word < wanted.length; word++) {
      for (let left = freeOutputs[word] & wanted[word]; left !== 0; left &= left - 1) {
        const output = (word << 5) + lowestBit(left);
        const start = this.after(position[output]);
        let input = requests.firstFrom(output, this.freeInputs, start);
        // Matched inputs ask only for a token that no unmatched one further on wants, so they come first only then.
        const toMatched = this.cooperative && (input === NONE || input === position[output]);
        if (toMatched) input = requests.firstFrom(output, this.movable, start);
        if (input === NONE) {
          removePort(wanted, output);
          continue;
        }
        const lastChance = toMatched || (this.cooperative && !this.wantedFurtherOn(requests, input, output));
        (lastChance ? this.lastChances : this.offers).add(input, output);
        addPort(this.offered, input);
        position[output] = input;
        any = true;
      }
    }
    return any;
  }

  private acceptAll(): void {
    const { offered, offers, lastChances, everyPort, acceptPointer } = this;
    for (let word = 0; word < offered.length; word++) {
      for (let left = offered[word]; left !== 0; left &= left - 1) {
        const input = (word << 5) + lowestBit(left);
        let output = lastChances.firstFrom(input, everyPort, acceptPointer[input]);
        if (output === NONE) output = offers.firstFrom(input, everyPort, acceptPointer[input]);
        offers.clear(input);
        lastChances.clear(input);
        acceptPointer[input] = this.after(output);
        this.release(input);
        this.take(input, output);
      }
      offered[word] = 0;
    }
  }
}
