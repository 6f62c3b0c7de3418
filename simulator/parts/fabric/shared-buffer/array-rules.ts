import { exceeds, roundUp } from '../../../description/compare.js';
import { formatApart, formatNumber, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { fullLoadWitness } from '../../switch/witnesses.js';
import { cellsOf } from './common.js';
import { egressIsShared } from './egress-rule.js';
import { lossBeyondBuffer } from './loss-bounds.js';
import { arrayOf, bandwidthNeeded, MOST_PLACES, useModules, type ModuleArray } from './module-array.js';

const arrayTooLarge: Rule<ModuleArray> = {
  id: 'array_too_large',
  severity: 'malformed',
  doc: `An array of modules has more than the ${formatNumber(MOST_PLACES)} places that can be simulated.`,
  formula: 'modules × places ≤ 4,194,304',
  cure: 'Use fewer `places` or `modules`.',
  *check(self) {
    const { shape } = arrayOf(self);
    if (!shape || shape.modules * shape.places <= MOST_PLACES) return;
    yield {
      at: { part: self, property: self.gives('places') || !self.gives('buffer') ? 'places' : 'buffer' },
      message: `${plural(shape.modules, 'module')} of ${plural(shape.places, 'place')} are more than the ${plural(MOST_PLACES, 'place')} that can be simulated`,
      fixes: [setTo(self, 'places', Math.floor(MOST_PLACES / shape.modules))],
    };
  },
};

const bufferMismatch: Rule<ModuleArray> = {
  id: 'buffer_mismatch',
  severity: 'error',
  doc: 'The `buffer` of an array is not `modules` x `places`. A run uses the product.',
  formula: 'buffer = modules × places',
  cure: 'Correct the `buffer`, or leave it out.',
  *check(self) {
    const { shape } = arrayOf(self);
    const cells = self.values.buffer && cellsOf(self, self.values.buffer);
    if (!shape || cells === undefined || cells === shape.modules * shape.places) return;
    const held = shape.modules * shape.places;
    yield {
      at: { part: self, property: 'buffer' },
      message: `the buffer is ${plural(cells, 'cell')}, but ${plural(shape.modules, 'module')} of ${plural(shape.places, 'place')} hold ${formatNumber(held)}`,
      fixes: [setTo(self, 'buffer', `${held} cells`), remove(self, 'buffer')],
    };
  },
};

const tooFewModules: Rule<ModuleArray> = {
  id: 'too_few_modules',
  severity: 'error',
  doc: 'An array has fewer modules than cells arrive in a slot, so it cannot carry the full load.',
  formula: 'modules ≥ cells that arrive in a slot at full load',
  cure: 'Add `modules`; twice the ports is recommended.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const { shape, ceiling } = arrayOf(self);
    if (!host || !exceeds(host.capacity, ceiling!)) return;
    const needed = roundUp((host.capacity * host.slot) / host.cell);
    const [passes, brought] = formatApart(ceiling!, host.capacity, 'rate');
    yield {
      at: { part: self, property: 'modules' },
      message: `${plural(shape!.modules, 'module')} can pass ${passes} of the ${brought} that the ports bring: full load takes ${formatNumber(needed)}`,
      fixes: [...useModules(self, 2 * host.ports), ...useModules(self, needed)],
      witness: () => fullLoadWitness(host, 'the array', host.capacity - ceiling!),
    };
  },
};

const slowModules: Rule<ModuleArray> = {
  id: 'slow_modules',
  severity: 'warning',
  doc: 'A module may be asked for more writes or reads in a slot than its `bandwidth`, and the surplus is lost.',
  formula: 'bandwidth ≥ bandwidth_needed',
  cure: 'Raise the `bandwidth` of a module, or choose a scheme that spreads the accesses.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const model = arrayOf(self);
    const { contention, cure } = model.design;
    const [has, needed] = [model.shape!.bandwidth, bandwidthNeeded(host, model)];
    if (has >= needed) return;
    yield {
      at: { part: self, property: 'bandwidth' },
      message: `a module does ${plural(has, contention!)} in a slot and may be asked for ${formatNumber(needed)}; the cells beyond are lost`,
      fixes: [...(cure ? [cure] : []), setTo(self, 'bandwidth', needed)],
    };
  },
};

export const arrayRules = [arrayTooLarge, bufferMismatch, tooFewModules, slowModules, lossBeyondBuffer, egressIsShared];
