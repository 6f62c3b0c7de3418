import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import { slotsPerCell } from '../../switch/role.js';
import type { Fabric } from '../role.js';
import { Circuits } from './circuits.js';
import type { Plan } from './plan.js';
import { planeFor } from './tags.js';

/** A call is a run of back-to-back cells from one ingress to one egress. A cell without a circuit sends a probe. */
export class CircuitFabric implements Fabric {
  readonly held = 0;
  private readonly lost = { busy: 0, blocked: 0 };
  private readonly probes = { connected: 0, busy: 0, blocked: 0 };
  private stagesHeld = 0;
  private readonly circuits: Circuits;
  private readonly random: Random;
  private readonly callers = new IntegerList();
  /** By ingress: the slot by which the next cell of its call must have come, and the slots between two cells. */
  private readonly expiry: Float64Array;
  private readonly spacing: Float64Array;

  constructor(
    self: Instance,
    private readonly datapath: Datapath,
    private readonly plan: Plan,
  ) {
    const { meter } = datapath.run;
    const { probes } = this;
    this.random = datapath.run.random(self);
    const circuits = (this.circuits = new Circuits(plan.topology, plan.ports, plan.stages, this.random));
    this.expiry = new Float64Array(plan.ports);
    this.spacing = slotsPerCell(datapath.host).map(Math.ceil);
    const { totalOffered } = datapath.ledger;
    const blocked = (): number => probes.blocked;
    meter.share(self, 'routing_loss', () => this.lost.blocked, totalOffered);
    meter.share(self, 'busy_loss', () => this.lost.busy, totalOffered);
    meter.share(self, 'blocking', blocked, () => probes.connected + probes.busy + probes.blocked);
    meter.share(
      self,
      'deflections',
      () => circuits.deflections,
      () => circuits.requests,
    );
    meter.ratio(
      self,
      'exit_stage',
      () => this.stagesHeld,
      () => probes.connected,
    );
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { circuits, callers, expiry } = this;
    const { cells, slot } = this.datapath;
    callers.clear();
    for (let index = 0; index < arrivals.length; index++) {
      const cell = arrivals.items[index];
      const input = cells.input[cell];
      const continues = circuits.outputOf[input] === cells.output[cell];
      expiry[input] = continues ? slot + this.spacing[input] : slot;
      (continues ? crossed : callers).push(cell);
    }
    for (let input = 0; input < expiry.length; input++) {
      if (expiry[input] <= slot && circuits.outputOf[input] !== NONE) circuits.release(input);
    }
    // In port order, the low ports would win every race for an egress.
    this.random.shuffle(callers.items, callers.length);
    for (let index = 0; index < callers.length; index++) this.call(callers.items[index], crossed);
  }

  private call(cell: number, crossed: IntegerList): void {
    const { circuits } = this;
    const { cells, ledger, slot } = this.datapath;
    const input = cells.input[cell];
    const output = cells.output[cell];
    const result = circuits.probe(input, output, planeFor(this.plan.topology, output, this.random));
    this.probes[result]++;
    if (result !== 'connected') {
      this.lost[result] += ledger.drop(cell);
      return;
    }
    this.stagesHeld += circuits.length[input];
    this.expiry[input] = slot + this.spacing[input];
    cells.output[cell] = circuits.outputOf[input];
    crossed.push(cell);
  }
}
