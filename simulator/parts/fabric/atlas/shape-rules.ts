import { formatNumber, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { memoryOf } from './block/commands.js';
import { MEMORIES } from './block/memory-ports.js';
import { MEMORY_TITLES, sizeOf } from './plan.js';
import type { Atlas } from './properties.js';
import { planRule } from './rule.js';

const MOST_PLACES = 2 ** 20;

const bufferRange = planRule(
  {
    id: 'atlas_buffer_range',
    severity: 'malformed',
    doc: `The buffer of \`atlas\` holds no cell, or more than the ${formatNumber(MOST_PLACES)} that can be simulated.`,
    formula: `1 cell ≤ buffer ≤ ${formatNumber(MOST_PLACES)} cells`,
    cure: 'Give a `buffer` within that range. The chip has 256 cells.',
  },
  function* ({ self, places }) {
    if (places >= 1 && places <= MOST_PLACES) return;
    yield {
      at: { part: self, property: 'buffer' },
      message: `the buffer holds ${plural(places, 'cell')}, and must hold from 1 to ${formatNumber(MOST_PLACES)}`,
      fixes: [setTo(self, 'buffer', `${places < 1 ? 1 : MOST_PLACES} cells`)],
    };
  },
);

const listLength: Rule<Atlas> = {
  id: 'atlas_list_length',
  severity: 'malformed',
  doc: 'A list of `atlas` does not have one entry for each class, or for each port.',
  cure: 'Give `credited`, `limits` and `reserved` an entry for each class, and `round_trip` one for all ports or for each.',
  *check(self) {
    const { classes, round_trip: trips } = self.values;
    for (const property of ['credited', 'limits', 'reserved'] as const) {
      const length = self.values[property]?.length ?? classes;
      if (length === classes) continue;
      yield {
        at: { part: self, property },
        message: `${property} has ${plural(length, 'entry', 'entries')} for ${plural(classes, 'class', 'classes')}`,
        fixes: [remove(self, property)],
      };
    }
    const ports = self.enclosing(switchRole)?.ports;
    if (!ports || !trips || trips.length === 1 || trips.length === ports) return;
    yield {
      at: { part: self, property: 'round_trip' },
      message: `${trips.length} round trips are given for ${plural(ports, 'port')}: give one for all, or one for each`,
    };
  },
};

const noSuchWord = planRule(
  {
    id: 'no_such_word',
    severity: 'malformed',
    doc: 'A management command has an address outside its memory, or data that is wider than a word.',
    formula: 'address < words; data < 2^width',
    cure: 'Lower the `address` or the `data`. Both count from 0.',
  },
  function* (plan) {
    for (const { model: part } of plan.self.values.management ?? []) {
      const { command, address, data = 0 } = part.values;
      const memory = memoryOf(command);
      const { words, width } = sizeOf(plan, memory);
      const bits = memory.endsWith('mask') ? Math.min(32, plan.links) : width;
      if (words > 0 && address >= words) {
        yield {
          at: { part, property: 'address' },
          message: `there is no word ${address}: ${MEMORY_TITLES[memory]} has words 0..${words - 1}`,
          fixes: [setTo(part, 'address', words - 1)],
        };
      }
      if (data >= 2 ** bits) {
        yield {
          at: { part, property: 'data' },
          message: `${formatNumber(data)} does not fit the ${plural(bits, 'bit')} that can be written to ${MEMORY_TITLES[memory]}`,
          fixes: [remove(part, 'data')],
        };
      }
    }
  },
);

const OF_PIPELINES = [
  'disabled',
  'bypass_table',
  'management',
  ...MEMORIES.map((memory) => `${memory}_ports` as const),
] as const;

const unusedOption: Rule<Atlas> = {
  id: 'atlas_option_unused',
  severity: 'warning',
  doc: 'A property of `atlas` is given that has no effect beside the others.',
  cure: 'Remove it, or give the property that it depends on.',
  *check(self) {
    const { model, withheld, enforcer_circuit: circuit, management = [] } = self.values;
    const unused = [
      ...(model === 'atomic'
        ? OF_PIPELINES.map((name) => [name, 'the atomic model has no pipelines or memories'] as const)
        : []),
      ...(withheld ? [] : [['withheld_until', 'no port is withheld'] as const]),
      ...(circuit === 'tree' ? [] : [['fan_in', 'a chain has no tree'] as const]),
    ];
    for (const [property, why] of unused) {
      if (!self.gives(property)) continue;
      const message = `${property} has no effect on the run: ${why}`;
      yield { at: { part: self, property }, message, fixes: [remove(self, property)] };
    }
    for (const { model: part } of management) {
      if (!part.gives('data') || !part.values.command.endsWith('_read')) continue;
      yield { at: { part, property: 'data' }, message: 'data has no effect on a read', fixes: [remove(part, 'data')] };
    }
  },
};

export const shapeRules = [bufferRange, listLength, noSuchWord, unusedOption];
