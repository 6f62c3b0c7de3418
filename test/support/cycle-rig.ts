import { instantiate } from '../../simulator/catalogue.js';
import { newRun } from '../../simulator/run/single-run.js';
import { analysisOf } from './designs.js';

/** The first part of a design: a clocked memory or a counter array. */
export function partOf(text) {
  const analysis = analysisOf(text);
  if (analysis.malformed) throw new Error(analysis.diagnostics[0].message);
  return instantiate(analysis.design.parts[0]);
}

/** Feeds such a part by hand, one cycle at a time. A request's tag is the cycle in which it was made. */
export class CycleRig {
  cycle = 0;

  constructor(part, seed = 1, { completed = () => {}, lost = () => {} } = {}) {
    const model = part.model.memory ?? part.model;
    this.period = 1 / model.nominalRate;
    this.memory = model.start(newRun(seed), { waits: false, completed, lost });
  }

  /** Without an address the cycle is idle. Returns whether a request was let in. */
  step(address, write = false) {
    const accepted = address !== undefined && this.memory.request(this.cycle, address, write, -1);
    this.memory.advanceTo(++this.cycle * this.period);
    return accepted;
  }

  drain() {
    while (this.memory.held > 0) this.step();
  }
}
