import { FileFault, type DataFile, type TextReader } from '../../description/data-file.js';
import { formatList } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { file, optional, type Property } from '../../description/property.js';
import type { Rule } from '../../description/rule.js';
import { linesOf } from '../../files/lines.js';
import { quoted, TableReader, type TableShape } from '../../files/table.js';
import { sla } from '../sla/sla.js';
import { group, groupRole } from './group.js';

const COLUMNS = ['name', ...Object.keys(group.properties), ...Object.keys(sla.properties)];

export const GROUP_TABLE: TableShape<string> = {
  columns: Object.fromEntries(COLUMNS.map((name) => [name, [name]])),
  required: [['name'], COLUMNS.slice(1)],
  startsWithText: true,
  form: 'a header with the column name and properties of a group and its SLA, such as "name,from,to,guarantee"',
};

const REMARK = /^(?:#|(?:notes?|comments?|descriptions?|remarks?)$)/i;

/** The headings that are neither a property nor a remark. The language reads the rows, and says what is wrong in them. */
const groupFile: TextReader<string[]> = {
  noun: 'a table of groups',
  example: 'customers.csv',
  read(text) {
    try {
      const { cells, columns } = new TableReader(linesOf(text), GROUP_TABLE);
      const known = new Set(Object.values(columns).map((column) => column!.index));
      return cells.filter((heading, index) => heading !== '' && !known.has(index) && !REMARK.test(heading));
    } catch (error) {
      if (error instanceof FileFault) return [];
      throw error;
    }
  },
};

export const groupsProperty: Property<DataFile<string[]> | undefined> = {
  ...optional(
    file(groupFile),
    'A CSV table with a row for each group: the column `name`, and the properties of a group and its SLA.',
    'only the declared groups',
  ),
  lists: groupRole,
};

export const unusedColumn: Rule<Instance<{ groups?: DataFile<string[]> }>> = {
  id: 'unused_column',
  severity: 'warning',
  doc: 'A table of groups has a column that is no property of a group or an SLA, so nothing is read from it.',
  cure: 'Head the column with the name of a property. To keep it as a remark, call it "note" or start its heading with `#`.',
  *check(self) {
    const { groups } = self.values;
    if (!groups?.content.length) return;
    const unused = formatList(groups.content.map(quoted), 'and', 6);
    yield {
      at: { part: self, property: 'groups' },
      message: `nothing is read from the column${groups.content.length > 1 ? 's' : ''} ${unused} of ${groups.name}`,
      detail: `the columns are ${formatList(COLUMNS, 'and', Infinity)}`,
    };
  },
};
