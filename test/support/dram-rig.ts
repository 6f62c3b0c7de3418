import { instantiate } from '../../simulator/catalogue.js';
import { newRun } from '../../simulator/run/single-run.js';
import { analysisOf } from './designs.js';

/** The memory M of a design, fed by hand. Times are in cycles of its clock. */
export class DramRig {
  /** Each completion, as `{ tag, cycle }`. */
  done = [];
  lost = [];

  constructor(text, { mayLose = false } = {}) {
    const analysis = analysisOf(text);
    if (analysis.malformed) throw new Error(analysis.diagnostics[0].message);
    this.self = instantiate(analysis.design.parts.find(({ name }) => name === 'M'));
    this.clock = this.self.values.clock;
    this.memory = this.self.model.start(newRun(1), {
      waits: false,
      completed: (tag) => this.done.push({ tag, cycle: Math.round(this.memory.now * this.clock) }),
      ...(mayLose ? { lost: (tag) => this.lost.push(tag) } : {}),
    });
  }

  /** Makes the requests `{ address, write, class, at }`, tagged by index, and runs until all are done. */
  play(requests) {
    requests.forEach(({ address, write = false, class: trafficClass = -1, at = 0 }, tag) => {
      this.memory.advanceTo(at / this.clock);
      if (!this.memory.request(tag, address, write, trafficClass)) throw new Error(`request ${tag} was refused`);
    });
    this.memory.advanceTo(this.memory.now + 1e6 / this.clock);
    return this;
  }

  get order() {
    return this.done.map(({ tag }) => tag);
  }

  get cycles() {
    return this.done.map(({ cycle }) => cycle);
  }
}
