import { exceeds } from '../../../../description/compare.js';
import { formatApart, formatList } from '../../../../description/format.js';
import { remove, type Finding, type Rule } from '../../../../description/rule.js';
import type { Demand } from '../../demand.js';
import { isDriven, isLookupTable } from '../figures.js';
import type { Dram } from '../properties.js';
import { activationLimit, missCeiling } from './ceilings.js';
import type { Remark } from './config.js';
import type { Device } from './device.js';
import { moreChannels } from './model.js';
import { deviceName } from './properties.js';

function inConfig(self: Dram, { line, message }: Remark): Finding {
  return { at: { part: self, property: 'config' }, message: `${deviceName(self.values)}, line ${line}: ${message}` };
}

const misfit: Rule<Dram> = {
  id: 'dram_config_misfit',
  severity: 'malformed',
  doc: 'A DRAM has both a `config` and a `preset`, or has one of them under a manager that schedules the banks itself.',
  cure: 'Remove one. For a manager, describe the DRAM by `banks`, `bus`, `clock` and `miss_penalty`.',
  *check(self) {
    const given = (['preset', 'config'] as const).filter((name) => self.gives(name));
    if (given.length === 0 || (given.length === 1 && !isDriven(self))) return;
    yield {
      at: { part: self, property: given[0] },
      message:
        given.length > 1
          ? 'preset and config are both given: keep one'
          : `the manager schedules the banks itself, so it cannot drive the controller of ${deviceName(self.values)}`,
      fixes: isDriven(self) && given.length > 1 ? [] : [remove(self, given[0])],
    };
  },
};

const unmodelled: Rule<Dram> = {
  id: 'dram_config_unmodelled',
  severity: 'warning',
  doc: 'A `config` has a key that could change the results, and that Crosspoint does not model or does not know.',
  cure: 'Correct the spelling, remove the key, or accept the warning with `allow`.',
  check: (self) => (self.values.config?.content.unmodelled ?? []).map((remark) => inConfig(self, remark)),
};

const incomplete: Rule<Dram> = {
  id: 'dram_config_incomplete',
  severity: 'warning',
  doc: "A `config` leaves out keys that change the results, so DRAMsim3's defaults stand in for them.",
  cure: 'Add the keys to the file, with the values of the data sheet.',
  *check(self) {
    const assumed = self.values.config?.content.assumed ?? [];
    if (assumed.length === 0) return;
    yield {
      at: { part: self, property: 'config' },
      message: `${deviceName(self.values)} leaves out what the run needs, so it assumes ${formatList(assumed, 'and', assumed.length)}`,
    };
  },
};

const resized: Rule<Dram> = {
  id: 'dram_config_resized',
  severity: 'note',
  doc: 'The `channel_size` of a `config` is not a whole number of ranks. It is rounded down, to no less than one.',
  cure: 'Nothing, or make the size of a channel in the file a multiple of that of a rank.',
  *check(self) {
    const remark = self.values.config?.content.resized;
    if (remark) yield inConfig(self, remark);
  },
};

export const deviceRules = [misfit, unmodelled, incomplete, resized];

/** A finding if the device cannot open a row for each access that is asked of it. */
export function* beyondActivations(self: Dram, device: Device, demand: Demand): Iterable<Finding> {
  const factor = demand.requests / missCeiling(device);
  if (!exceeds(factor, 1)) return;
  const [asked, most] = formatApart(demand.rate, demand.rate / factor, 'rate');
  const fix = moreChannels(self, device, factor);
  const limit = `${activationLimit(device).cause} lets ${self.title} ${isLookupTable(self) ? 'look up' : 'buffer'}`;
  yield {
    at: { part: self, property: self.gives('config') ? 'config' : 'preset' },
    message: `${asked} relies on row locality: if every access misses, ${limit} at most ${most}`,
    fixes: fix && [fix],
  };
}
