import { FileFault, type TextReader } from '../../description/data-file.js';
import { formatNumber, plural } from '../../description/format.js';
import { unitMeantBy, ambiguityOf, unitNamed } from '../../description/unit-names.js';
import { quoted } from '../../files/table.js';
import { WholeTable, type Row } from '../../files/whole-table.js';
import { MOST_PORTS } from '../switch/role.js';

export interface Demands {
  /** For each ingress, what it sends to each egress. In a table of pairs, rows end at their last demand. */
  rows: number[][];
  /** They are in bit/s, rather than weights. */
  inRates: boolean;
  /** It lists pairs of ports, and so says nothing of how many there are. */
  sparse?: true;
}

type Table = WholeTable<'from' | 'to' | 'demand'>;

/** The pairs that the rows of a sparse table may span, most of them without a demand. */
const MOST_PAIRS = 2 ** 22;
const FORM = 'a row for each ingress with a number for each egress, or the columns from, to and rate';

const isDemand = (cell: string): boolean => /^[+\-\u2212]?[.,]?\d[\d.,\s]*(?:e[+-]?\d+)?\s*[a-z%/]*$/i.test(cell);
const isNothing = (cell = ''): boolean => /^[-\u2013\u2014]?$/.test(cell);
const lengthOf = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;

/** Reads the cells in turn, and sees that rates and weights do not mix. */
class DemandReader {
  inRates?: boolean;

  constructor(
    private readonly table: Table,
    private readonly unit?: string,
  ) {}

  read(row: Row, index: number): number {
    if (isNothing(row.cells[index])) return 0;
    const subject = `the demand in column ${index + 1}`;
    const { value, dimension } = this.table.quantity(row, index, subject, ['number', 'share', 'rate'], this.unit);
    if (value > 1e18) throw new FileFault(`${subject} is too large`, { line: row.line });
    if (value === 0 || (this.inRates ??= dimension === 'rate') === (dimension === 'rate')) return value;
    const [has, others] = this.inRates ? ['no rate', 'are rates'] : ['a rate', 'have no unit'];
    const message = `${subject}, ${quoted(row.cells[index])}, is ${has}, and those before it ${others}`;
    throw new FileFault(message, { line: row.line });
  }
}

function readPairs(table: Table): Demands {
  const { from, to, demand } = table.columns;
  const reader = new DemandReader(table, table.unitOf(demand!));
  const rows: number[][] = [];
  const lines = new Map<number, number>();
  let pairs = 0;
  for (const row of table.rows) {
    const fault = (message: string): FileFault => new FileFault(message, { line: row.line });
    const [input, output] = [from!, to!].map(({ index, word }) => {
      const cell = row.cells[index] ?? '';
      if (/^\d+$/.test(cell) && Number(cell) < MOST_PORTS) return Number(cell);
      throw fault(`${word} is a port from 0 to ${MOST_PORTS - 1}; this is ${quoted(cell)}`);
    });
    const earlier = lines.get(input * MOST_PORTS + output);
    if (earlier) throw fault(`the demand from ${input} to ${output} is already given on line ${earlier}`);
    lines.set(input * MOST_PORTS + output, row.line);
    while (rows.length <= input) rows.push([]);
    for (; rows[input].length <= output; pairs++) rows[input].push(0);
    if (pairs > MOST_PAIRS) throw fault(`the matrix goes beyond the limit of ${formatNumber(MOST_PAIRS)} port pairs`);
    rows[input][output] = reader.read(row, demand!.index);
  }
  return { rows, inRates: !!reader.inRates, sparse: true };
}

/** The unit that the corner names, as in `Gbps` or `from/to (Gbps)`. */
function unitInCorner({ cells: [corner], line }: Row): string | undefined {
  for (const word of corner.split(/[\s()[\]]+/)) {
    const ambiguous = /ps|\/s/i.test(word) && ambiguityOf(word);
    if (ambiguous) throw new FileFault(ambiguous.message, { line });
    const unit = unitMeantBy(word);
    if (unit && unitNamed(unit)!.dimension === 'rate') return unit;
  }
  return undefined;
}

/** Labels that end in a number must count up from 0 or 1: rows and columns are taken in the order written. */
function checkOrder(labels: string[], lineOf: (index: number) => number): void {
  const numbers = labels.map((label) => Number(/^\D*(\d+)$/.exec(label)?.[1]));
  const stray = numbers.findIndex((number, index) => number !== Math.min(numbers[0], 1) + index);
  if (stray < 0 || numbers.some(Number.isNaN)) return;
  const message = `${quoted(labels[stray])} stands in the place of port ${stray}: list every port, in order`;
  throw new FileFault(message, { line: lineOf(stray) });
}

function readGrid(table: Table): Demands {
  const [top, ...below] = table.rows;
  const isLabel = (cell: string): boolean => !isDemand(cell) && !isNothing(cell);
  const width = table.rows.reduce((most, { cells }) => Math.max(most, lengthOf(cells)), 0);
  // Port numbers can be told from demands only by the corner, or by a row too many.
  const counts = (cells: string[]): boolean => cells.every((cell, index) => cell === String(Number(cells[0]) + index));
  const heads = top.cells.slice(1, width);
  const sides = below.map(({ cells }) => cells[0]);
  const numbered = !isDemand(top.cells[0]) && counts(sides) && (heads.every(isLabel) || counts(heads));
  const labelled = below.length > 0 && (numbered || sides.every(isLabel));
  const first = labelled ? 1 : 0;
  const titles = top.cells.slice(first, width);
  const headed =
    below.length > 0 && (numbered || titles.every(isLabel) || (counts(titles) && below.length === titles.length));
  const rows = headed ? below : table.rows;
  if (headed) checkOrder(titles, () => top.line);
  if (labelled)
    checkOrder(
      rows.map(({ cells }) => cells[0]),
      (index) => rows[index].line,
    );
  const reader = new DemandReader(table, headed && labelled ? unitInCorner(top) : undefined);
  const demands = rows.map((row) => {
    if (row.cells.length >= width) return titles.map((_, index) => reader.read(row, first + index));
    const message = `the row has ${plural(row.cells.length, 'cell')}, and the longest has ${width}`;
    throw new FileFault(`${message}; expected ${FORM}`, { line: row.line });
  });
  return { rows: demands, inRates: !!reader.inRates };
}

export const matrixFile: TextReader<Demands> = {
  noun: 'a traffic matrix',
  example: 'matrix.csv',
  read(text) {
    const table: Table = new WholeTable(text, {
      columns: {
        from: ['from', 'source', 'src', 'ingress', 'input'],
        to: ['to', 'destination', 'dst', 'egress', 'output'],
        demand: ['rate', 'demand', 'weight', 'share', 'traffic'],
      },
      required: [['from'], ['to'], ['demand']],
      // A title has one cell, or words between blanks.
      isRow: (cells, delimiter) =>
        cells.filter(Boolean).length > Number(!cells.some(isDemand)) &&
        cells.length > 1 &&
        (delimiter !== ' ' || cells.every((cell) => /^[\d.e+-]+$/i.test(cell))),
      form: FORM,
    });
    return table.header ? readPairs(table) : readGrid(table);
  },
};
