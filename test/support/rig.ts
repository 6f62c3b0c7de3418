import { analyse } from '../../language/files/inputs.js';
import { instantiate } from '../../simulator/catalogue.js';
import { IntegerList } from '../../simulator/core/arrays.js';
import { Datapath } from '../../simulator/parts/switch/datapath.js';
import { Pipeline } from '../../simulator/parts/switch/pipeline.js';
import { newRun } from '../../simulator/run/single-run.js';

/** The first switch of a design, fed by hand one slot at a time. */
export class Rig {
  constructor(text, seed = 1) {
    const analysis = analyse([{ text }], [])[0];
    if (analysis.malformed) throw new Error(analysis.diagnostics[0].message);
    this.host = instantiate(analysis.design.parts.find(({ role }) => role === 'switch')).model;
    this.datapath = new Datapath(this.host, newRun(seed));
    this.pipeline = new Pipeline(this.datapath);
  }

  /** `outputs[input]` is an egress, `{ output, group }`, or null for no arrival. Returns the cells that leave. */
  step(outputs = []) {
    const { datapath, host } = this;
    const { cells, ledger, slot } = datapath;
    const arrivals = new IntegerList();
    outputs.forEach((arrival, input) => {
      if (arrival === null || arrival === undefined) return;
      arrivals.push(ledger.arrive(slot, input, arrival.output ?? arrival, arrival.group ?? host.groups.length));
    });
    const departures = this.pipeline.step(arrivals);
    const left = Array.from(departures.items.subarray(0, departures.length), (cell) => ({
      input: cells.input[cell],
      output: cells.output[cell],
      group: cells.group[cell],
      arrival: cells.arrival[cell],
      departure: slot,
    }));
    ledger.deliver(departures);
    datapath.slot++;
    return left;
  }

  /** Plays one row of arrivals in each slot and then runs until the switch is empty. Returns all that left. */
  play(rows, mostSlots = 100_000) {
    const left = rows.flatMap((row) => this.step(row));
    this.datapath.draining = true;
    for (let slot = 0; slot < mostSlots && this.datapath.cells.held > 0; slot++) left.push(...this.step());
    return left;
  }

  get dropped() {
    return this.datapath.ledger.totalDropped();
  }
}
