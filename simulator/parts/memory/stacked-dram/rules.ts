import { exceeds, wholePart } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { bufferMemories } from '../../switch/ceilings.js';
import { switchRole } from '../../switch/role.js';
import { speedsOf, type StackedDram } from './properties.js';

/** Each speed held between the one before it and the share at which the vault gains nothing. */
function clamped(speeds: readonly number[]): number[] {
  const result: number[] = [];
  for (const [index, speed] of speeds.entries()) {
    result.push(Math.min(result.at(-1) ?? speed, Math.max(speed, speeds[0] / (index + 1))));
  }
  return result;
}

function rewriteSpeeds(self: StackedDram, speeds: readonly number[]): Fix {
  return setTo(self, 'interleaving', `[${speeds.map((speed) => formatLiteral(speed, 'number', 'up')).join(', ')}]`);
}

export const interleavingCount: Rule<StackedDram> = {
  id: 'interleaving_count',
  severity: 'malformed',
  doc: '`interleaving` does not give one speed for each number of busy banks.',
  formula: 'speeds in interleaving = banks',
  cure: 'List one speed for each number of busy banks, from 1 to `banks`.',
  *check(self) {
    const { banks } = self.values;
    const speeds = speedsOf(self);
    if (speeds.length === banks) return;
    // Beyond the speeds that are known, the cautious guess is that a vault gains nothing more.
    const vaultSpeed = speeds.length * speeds.at(-1)!;
    const extended = Array.from({ length: banks }, (_, index) => speeds[index] ?? vaultSpeed / (index + 1));
    yield {
      at: { part: self, property: self.gives('interleaving') ? 'interleaving' : 'banks' },
      message: `${plural(banks, 'bank')} need ${plural(banks, 'speed')} in interleaving, and it has ${speeds.length}`,
      fixes: [rewriteSpeeds(self, extended)],
    };
  },
};

export const interleavingSpeeds: Rule<StackedDram> = {
  id: 'interleaving_speeds',
  severity: 'error',
  doc: 'With more banks busy, a bank gets faster or the whole vault gets slower than one bank alone.',
  formula: 'speed[1] ÷ k ≤ speed[k] ≤ speed[k − 1], with k banks busy',
  cure: 'Correct the speed that the finding names.',
  *check(self) {
    const speeds = speedsOf(self);
    const proper = clamped(speeds);
    const index = speeds.findIndex((speed, at) => exceeds(speed, proper[at]) || exceeds(proper[at], speed));
    if (index < 0) return;
    const range = `${formatNumber(speeds[0] / (index + 1))} to ${formatNumber(speeds[index - 1])}`;
    yield {
      at: { part: self, property: 'interleaving' },
      message: `with ${index + 1} banks busy the speed is ${formatNumber(speeds[index])}, and must be from ${range}`,
      fixes: [rewriteSpeeds(self, proper)],
    };
  },
};

export const capacityBelowBanks: Rule<StackedDram> = {
  id: 'capacity_below_banks',
  severity: 'error',
  doc: 'A stacked DRAM admits fewer requests than it has banks, so they can never all work.',
  formula: 'capacity ≥ vaults × banks',
  cure: 'Raise the `capacity`.',
  *check(self) {
    const { capacity, vaults, banks } = self.values;
    if (capacity >= vaults * banks) return;
    yield {
      at: { part: self, property: 'capacity' },
      message: `room for ${plural(capacity, 'request')} cannot keep ${vaults} x ${banks} = ${vaults * banks} banks busy`,
      fixes: [setTo(self, 'capacity', `${vaults * banks} requests`)],
    };
  },
};

export const tableTooLarge: Rule<StackedDram> = {
  id: 'table_too_large',
  severity: 'error',
  doc: 'A copy of the table in every vault is more than the device holds.',
  formula: 'vaults × table ≤ size',
  cure: 'Use a larger device, or fewer `vaults`.',
  *check(self) {
    const { table, size, vaults } = self.values;
    if (table === undefined || size === undefined || !exceeds(vaults * table, size)) return;
    const [needed, has] = formatApart(vaults * table, size, 'size');
    const copies = wholePart(size / table);
    yield {
      at: { part: self, property: 'size' },
      message: `${plural(vaults, 'copy', 'copies')} of ${formatQuantity(table, 'size')} take ${needed}, and the device holds ${has}`,
      fixes: [
        setTo(self, 'size', formatLiteral(vaults * table, 'size', 'up')),
        // Replication and updates are planned for the vaults that there are.
        ...(copies > 0 && !self.gives('replication') && !self.gives('update') ? [setTo(self, 'vaults', copies)] : []),
      ],
    };
  },
};

export function isPacketBuffer(self: StackedDram): boolean {
  const host = self.enclosing(switchRole);
  return !!host && bufferMemories(host).some(({ memory }) => memory === self);
}

export const tableOptionInBuffer: Rule<StackedDram> = {
  id: 'table_option_in_buffer',
  severity: 'warning',
  doc: 'A stacked DRAM is a packet buffer, and has a property that applies only to a table with a copy in every vault.',
  cure: 'Remove the property.',
  *check(self) {
    const options = ['table', 'dispatch', 'poll', 'replication', 'update', 'target_shares'] as const;
    for (const property of options.filter((option) => self.gives(option) && isPacketBuffer(self))) {
      yield {
        at: { part: self, property },
        message: `${property} has no effect in a packet buffer, where each cell is in 1 bank of 1 vault`,
        fixes: [remove(self, property)],
      };
    }
  },
};

export const controllerTooSmall: Rule<StackedDram> = {
  id: 'controller_too_small',
  severity: 'error',
  doc: 'The controller that replicates or updates a table needs at least 2 vaults of 2 banks.',
  formula: 'vaults ≥ 2 and banks ≥ 2',
  cure: 'Add vaults or banks, or remove the replication or update.',
  *check(self) {
    const { vaults, banks } = self.values;
    const property = (['replication', 'update'] as const).find((option) => self.gives(option));
    if (!property || Math.min(vaults, banks) >= 2) return;
    const tooFew = vaults < 2 ? 'vaults' : 'banks';
    const growable = Math.max(vaults, banks) >= 2 && (tooFew === 'vaults' || !self.gives('interleaving'));
    yield {
      at: { part: self, property: tooFew },
      message: `${property} needs at least 2 vaults of 2 banks, and has ${plural(vaults, 'vault')} of ${plural(banks, 'bank')}`,
      fixes: [growable ? setTo(self, tooFew, 2) : remove(self, property)],
    };
  },
};
