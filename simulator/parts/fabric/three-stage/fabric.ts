import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Fabric } from '../role.js';
import { hasPriority, iterationsInTime, type Plan } from './plan.js';
import type { ThreeStage } from './properties.js';
import { Router, TOO_LATE } from './router.js';

/** The cells that are routed in one pass. */
class LossClass {
  readonly cells = new IntegerList();
  offered = 0;
  lost = 0;

  /** A stream of its own, so that a later class cannot change which cells of this one are lost. */
  constructor(readonly random: Random) {}
}

/** Finds every cell a path anew in each slot, and drops those that get none. */
export class ThreeStageFabric implements Fabric {
  readonly held = 0;
  private routed = 0;
  private blocked = 0;
  private late = 0;
  private readonly classes: LossClass[];
  /** By group, with best effort last. */
  private readonly classOf: LossClass[];
  private readonly router: Router;
  private readonly pairOfCell: Int32Array;
  /** By pair of modules, in the window. */
  private readonly offeredTo: Float64Array;
  private readonly lostTo: Float64Array;

  constructor(
    self: ThreeStage,
    private readonly datapath: Datapath,
    private readonly plan: Plan,
  ) {
    const { host, run } = datapath;
    const { loss_classes, clock } = self.values;
    this.classes = Array.from({ length: loss_classes }, (_, index) => new LossClass(run.random(self, `${index}`)));
    const [first, last] = [this.classes[0], this.classes.at(-1)!];
    this.classOf = [...host.groups.map((group) => (hasPriority(self, group) ? first : last)), last];
    this.router = new Router(plan, plan.inputPorts, iterationsInTime(plan, clock));
    this.pairOfCell = new Int32Array(host.ports);
    this.offeredTo = new Float64Array(plan.inputModules * plan.outputModules);
    this.lostTo = this.offeredTo.slice();
    this.publish(self);
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    if (arrivals.length === 0) return;
    const { group } = this.datapath.cells;
    for (let index = 0; index < arrivals.length; index++) {
      const cell = arrivals.items[index];
      this.classOf[group[cell]].cells.push(cell);
    }
    this.router.beginSlot();
    for (const lossClass of this.classes) this.route(lossClass, crossed);
  }

  private route(lossClass: LossClass, crossed: IntegerList): void {
    const { router, pairOfCell } = this;
    const { cells, random } = lossClass;
    const { input, output } = this.datapath.cells;
    const { inputPorts, outputPorts, outputModules } = this.plan;
    // The lowest cells of a pair are the ones lost, so port order would put the loss on the low ports.
    random.shuffle(cells.items, cells.length);
    for (let index = 0; index < cells.length; index++) {
      const cell = cells.items[index];
      pairOfCell[index] = ((input[cell] / inputPorts) | 0) * outputModules + ((output[cell] / outputPorts) | 0);
    }
    router.pass(cells, pairOfCell);
    const start = crossed.length;
    for (let index = 0; index < router.pairs.length; index++) this.send(router.pairs.items[index], crossed);
    this.routed += crossed.length - start;
    lossClass.offered += cells.length;
    lossClass.lost += cells.length - (crossed.length - start);
    cells.clear();
    // In the order of the modules, the low ones would always get the last places of a full buffer.
    for (let last = crossed.length - 1; last > start; last--) {
      const other = start + random.below(last - start + 1);
      const cell = crossed.items[last];
      crossed.items[last] = crossed.items[other];
      crossed.items[other] = cell;
    }
  }

  private send(pair: number, crossed: IntegerList): void {
    const { sorters } = this.router;
    this.offeredTo[pair] += sorters.count(pair);
    for (let place = sorters.first[pair]; place < sorters.control[pair]; place++) {
      const token = sorters.tokens[place];
      if (token !== NONE && token !== TOO_LATE) {
        crossed.push(sorters.cells[place]);
        continue;
      }
      const lost = this.datapath.ledger.drop(sorters.cells[place]);
      if (token === NONE) this.blocked += lost;
      else this.late += lost;
      this.lostTo[pair]++;
    }
  }

  private publish(self: ThreeStage): void {
    const { datapath, offeredTo, lostTo } = this;
    const { meter } = datapath.run;
    const { inputModules, middleModules, outputModules, inputLinks, outputLinks } = this.plan;
    const { totalOffered } = datapath.ledger;
    const routed = (): number => this.routed;
    meter.share(self, 'allocation_loss', () => this.blocked, totalOffered);
    meter.share(self, 'clock_loss', () => this.late, totalOffered);
    meter.ratio(self, 'input_link_load', routed, () => datapath.slot * inputModules * middleModules * inputLinks);
    meter.ratio(self, 'output_link_load', routed, () => datapath.slot * outputModules * middleModules * outputLinks);
    if (this.classes.length > 1) {
      const [high, low] = this.classes;
      meter.share(
        self,
        'high_priority_loss',
        () => high.lost,
        () => high.offered,
      );
      meter.share(
        self,
        'low_priority_loss',
        () => low.lost,
        () => low.offered,
      );
    }
    meter.atWindowStart(() => {
      offeredTo.fill(0);
      lostTo.fill(0);
    });
    meter.curve(self, 'loss_by_module_pair', { x: `${outputModules} × input module + output module`, y: 'loss' }, () =>
      [...lostTo.keys()].filter((pair) => lostTo[pair] > 0).map((pair) => [pair, lostTo[pair] / offeredTo[pair]]),
    );
  }
}
