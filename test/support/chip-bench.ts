import { instantiate } from '../../simulator/catalogue.js';
import { Datapath } from '../../simulator/parts/switch/datapath.js';
import { Pipeline } from '../../simulator/parts/switch/pipeline.js';
import { newRun } from '../../simulator/run/single-run.js';
import { analysisOf } from './designs.js';

/** The chips of a design's network, fed by hand and run one clock at a time. The script's clock 0 is their `origin`. */
export class ChipBench {
  /** Each cell that a chip has started: its node, its circuit and the clock. */
  starts = [];

  constructor(text, origin) {
    const network = instantiate(analysisOf(text).design.parts.find(({ role }) => role === 'network')).model;
    const run = newRun(1);
    this.origin = origin;
    this.chips = {};
    for (const { instance, host } of network.nodes) {
      const datapath = new Datapath(host, run);
      const linkOf = (port) => network.links.find(({ from }) => from.node.host === host && from.port === port);
      datapath.links = {
        onCredit: [],
        free() {},
        windowOf: (group) => linkOf(host.groups[group]?.to)?.window ?? Infinity,
        downstreamOf(port) {
          const to = linkOf(port)?.to;
          return to && { datapath: chips[to.node.instance.title].datapath, port: to.port, latency: 0 };
        },
        send: (cell, time) => {
          const { instance: circuit, to } = host.groups[datapath.cells.group[cell]];
          const clock = Math.round(time * chips[instance.title].timing.clocksPerSlot) - origin;
          const next = linkOf(to)?.to.node.instance.title;
          this.starts.push({ node: instance.title, circuit: circuit.title, clock });
          if (next) this.send(next, circuit.title, clock);
        },
      };
      const { chips } = this;
      chips[instance.title] = new Pipeline(datapath).clocked;
    }
    Object.values(this.chips)[0].board.start();
  }

  /** A cell of the circuit is started towards the node at that clock, or later if its sender must wait. */
  send(node, circuit, clock) {
    const chip = this.chips[node];
    const { host, ledger } = chip.datapath;
    const group = host.groups.findIndex(({ instance }) => instance.title === circuit);
    const cell = ledger.arrive(0, host.groups[group].from[0], host.groups[group].to, group);
    chip.receive(cell, (clock + this.origin) / chip.timing.clocksPerSlot);
  }

  /** As if the output were sending a cell that ends at that clock. */
  occupy(node, port, clock) {
    const { outputs, arbiter } = this.chips[node];
    arbiter.plan(Object.assign(outputs[port], { freeAt: clock + this.origin, planned: true }));
  }

  runTo(clock) {
    const chips = Object.values(this.chips);
    for (let now = chips[0].now; now < clock + this.origin; now++) for (const chip of chips) chip.runUntil(now + 1);
  }

  /** The first clock after `from` at whose end the condition holds. */
  firstClock(from, holds) {
    this.runTo(from);
    let clock = from;
    do this.runTo(++clock);
    while (!holds() && clock < from + 1000);
    return clock - 1;
  }

  startsOf(node, circuit) {
    return this.starts.filter((start) => start.node === node && start.circuit === circuit).map(({ clock }) => clock);
  }
}
