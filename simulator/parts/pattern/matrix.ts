import { sum } from '../../description/compare.js';
import { plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { amount, file, list, optional, type Values } from '../../description/property.js';
import { remove, type Rule } from '../../description/rule.js';
import { switchRole } from '../switch/role.js';
import { matrixFile, type Demands } from './matrix-file.js';
import { withPorts } from '../traffic/suits.js';
import { patternRole, type Pattern, type Spread } from './role.js';

const properties = {
  file: {
    ...optional(file(matrixFile), 'A row for each ingress and a column for each egress.', '`rows` is given instead'),
    example: `"${matrixFile.example}"`,
  },
  rows: optional(
    list(list(amount(['number', 'rate'], { min: 0, max: 1e18 }))),
    'For each ingress, its demand for each egress: all weights, or all rates.',
    '`file` is given instead',
  ),
};

type Matrix = Instance<Values<typeof properties>>;

function demandsOf({ values }: Matrix): Demands {
  const { rows = [] } = values;
  return (
    values.file?.content ?? {
      rows: rows.map((row) => row.map(({ value }) => value)),
      inRates: rows.some((row) => row.some(({ dimension }) => dimension === 'rate')),
    }
  );
}

/** What is wrong with the demands, after the name of what holds them. */
function faultOf(self: Matrix): string | undefined {
  const { rows, inRates, sparse } = demandsOf(self);
  const isWeight = ({ value, dimension }: { value: number; dimension: string }): boolean =>
    value > 0 && dimension !== 'rate';
  if (inRates && self.values.rows?.some((row) => row.some(isWeight))) return 'mixes rates and plain numbers';
  if (rows.every((row) => sum(row) === 0)) return 'has no demand above 0';
  const host = self.enclosing(switchRole);
  if (!host) return undefined;
  const { ports, instance } = host;
  if (sparse) {
    const needed = rows.reduce((most, { length }) => Math.max(most, length), rows.length);
    return needed > ports ? `names port ${needed - 1}, and ${instance.title} has ports 0..${ports - 1}` : undefined;
  }
  const odd = rows.find(({ length }) => length !== ports);
  if (rows.length === ports && !odd) return undefined;
  const shape = `${plural(rows.length, 'row')} and ${plural((odd ?? rows[0]).length, 'column')}`;
  return `has ${shape}, and ${instance.title} has ${plural(ports, 'port')}`;
}

const matrixMisfit: Rule<Matrix> = {
  id: 'matrix_misfit',
  severity: 'malformed',
  doc: 'A traffic matrix is not given once, has no demand, or does not have a row and a column for each port.',
  formula: 'rows = columns = ports',
  cure: 'Give either `file` or `rows`, with a row for each ingress and a column for each egress, and no totals.',
  *check(self) {
    const { file: given, rows } = self.values;
    if (!given && !rows) return yield { at: { part: self }, message: 'this matrix needs a file or rows' };
    const at = { part: self, property: rows ? 'rows' : 'file' };
    if (given && rows) return yield { at, message: 'file and rows are both given', fixes: [remove(self, 'rows')] };
    const fault = faultOf(self);
    if (fault) yield { at, message: `${given?.name ?? 'the matrix'} ${fault}` };
  },
};

export const matrix = defineKind({
  role: patternRole,
  name: 'matrix',
  suits: withPorts,
  doc:
    'A demand for each pair of ingress and egress. The `load` or `rate` is that of the busiest ingress, and the ' +
    'others send in proportion. With neither, demands that are rates are sent as written.',
  properties,
  rules: [matrixMisfit],
  model(self): Pattern {
    const { rows, inRates } = demandsOf(self);
    const totals = rows.map(sum);
    const spreads: Spread[] = [];
    return {
      demand: { totals, inRates },
      spread: (input, ports) =>
        (spreads[input] ??= {
          shares: Array.from({ length: ports }, (_, port) =>
            totals[input] > 0 ? (rows[input][port] ?? 0) / totals[input] : 1 / ports,
          ),
          shift: 0,
        }),
    };
  },
});
