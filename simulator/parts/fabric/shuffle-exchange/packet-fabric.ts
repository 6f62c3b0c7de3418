import { IntegerList } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import { exceeds } from '../../../description/compare.js';
import type { Fabric, FabricSocket } from '../role.js';
import type { Plan } from './plan.js';
import type { Network } from './properties.js';
import { planeFor } from './tags.js';
import { nodesPerStage } from './topology.js';
import { Wave } from './wave.js';

/** A loss is told from none only by a run in which it would take this many cells. */
const FEWEST_EVENTS = 3;

/** Walks the cells of each slot through the stages. A stage knows nothing of later ones, so a run shows every shorter network too. */
export class PacketFabric implements Fabric {
  readonly held = 0;
  private delivered = 0;
  private lost = 0;
  private exitStages = 0;
  /** In the window: the slots, and the cells that were inside after each number of stages. */
  private slots = 0;
  private readonly insideAfter: Float64Array;
  private readonly wave: Wave;
  private readonly random: Random;
  private readonly cellFrom: Int32Array;
  private readonly inputs = new IntegerList();

  constructor(
    self: Network,
    private readonly socket: FabricSocket,
    private readonly plan: Plan,
  ) {
    this.random = socket.datapath.run.random(self);
    this.wave = new Wave(plan.topology, plan.ports, plan.stages, self.values.contention, this.random);
    this.insideAfter = new Float64Array(plan.stages + 1);
    this.cellFrom = new Int32Array(plan.ports);
    this.publish(self);
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { wave, inputs, cellFrom, insideAfter, plan, random } = this;
    const { cells, ledger } = this.socket.datapath;
    for (let index = 0; index < arrivals.length; index++) {
      const cell = arrivals.items[index];
      cellFrom[cells.input[cell]] = cell;
      wave.enter(cells.input[cell], cells.output[cell], planeFor(plan.topology, cells.output[cell], random));
    }
    this.slots++;
    insideAfter[0] += arrivals.length;
    inputs.clear();
    for (let stage = 1; stage <= plan.stages && wave.inside > 0; stage++) {
      const before = wave.inside;
      wave.advance(inputs);
      this.exitStages += stage * (before - wave.inside);
      insideAfter[stage] += wave.inside;
    }
    // In the order of the nodes, some ports would always get the last places of a full buffer.
    if (this.socket.egressBuffer.bounded) random.shuffle(inputs.items, inputs.length);
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs.items[index];
      cells.output[cellFrom[input]] = wave.exits[input];
      crossed.push(cellFrom[input]);
    }
    this.delivered += inputs.length;
    inputs.clear();
    wave.flush(inputs);
    for (let index = 0; index < inputs.length; index++) this.lost += ledger.drop(cellFrom[inputs.items[index]]);
  }

  rest(slots: number): void {
    this.slots += slots;
  }

  private publish(self: Network): void {
    const { wave, insideAfter, plan } = this;
    const { meter } = this.socket.datapath.run;
    const links = 2 * plan.topology.planes * nodesPerStage(plan.topology);
    meter.share(self, 'routing_loss', () => this.lost, this.socket.datapath.ledger.totalOffered);
    meter.share(
      self,
      'deflections',
      () => wave.deflections,
      () => wave.requests,
    );
    meter.ratio(
      self,
      'exit_stage',
      () => this.exitStages,
      () => this.delivered,
    );
    meter.final(self, 'stages_for_target', () => this.stagesForTarget());
    meter.atWindowStart(() => {
      insideAfter.fill(0);
      this.slots = 0;
    });
    meter.curve(self, 'loss_by_stages', { x: 'stages', y: 'loss' }, () =>
      this.reached()
        .map((inside, stages): [number, number] => [stages, inside / insideAfter[0]])
        .slice(plan.topology.bits),
    );
    meter.curve(self, 'link_load', { x: 'stage', y: 'load of its input links' }, () =>
      this.reached()
        .slice(0, plan.stages)
        .map((inside, before) => [before + 1, inside / (links * this.slots)]),
    );
  }

  /** `insideAfter`, as far as any cell came. */
  private reached(): number[] {
    return [...this.insideAfter].filter((inside) => inside > 0);
  }

  private stagesForTarget(): number {
    const { insideAfter, plan } = this;
    const allowed = plan.loss * insideAfter[0];
    const stages = insideAfter.findIndex((inside, count) => count >= plan.topology.bits && !exceeds(inside, allowed));
    return stages < 0 || allowed < FEWEST_EVENTS ? NaN : stages;
  }
}
