import { FileFault, type TextReader } from '../../description/data-file.js';
import { formatNumber, formatQuantity } from '../../description/format.js';
import { WholeTable, type Row } from '../../files/whole-table.js';

export const MOST_BYTES = 1e12;

/** A size in bytes, and its count or its cumulative probability. */
export type SizeRow = [bytes: number, weight: number];

const SIZE_WORDS = ['size', 'length', 'len', 'bytes', 'packet_size', 'packet_length', 'flow_size', 'frame_len'];

function readRows(text: string, subject: string, words: string[], form: string): [Row, ...SizeRow][] {
  const table = new WholeTable(text, {
    columns: { size: SIZE_WORDS, weight: words },
    required: [['size'], ['weight']],
    unheaded: ['size', 'weight'],
    form,
  });
  const [size, weight] = [table.columns.size!, table.columns.weight!];
  const [sizeUnit, weightUnit] = [table.unitOf(size) ?? 'B', table.unitOf(weight)];
  return table.rows.map((row) => {
    const bytes = table.quantity(row, size.index, `column ${size.index + 1}`, ['size'], sizeUnit).value / 8;
    if (bytes > MOST_BYTES || !Number.isInteger(bytes)) {
      const range = `a whole number of bytes up to ${formatQuantity(8 * MOST_BYTES, 'size')}`;
      throw new FileFault(`the size is ${range}, not ${formatNumber(bytes, 15)}`, { line: row.line });
    }
    return [row, bytes, table.quantity(row, weight.index, subject, ['number', 'share', 'packets'], weightUnit).value];
  });
}

export const histogramFile: TextReader<SizeRow[]> = {
  noun: 'a histogram of sizes',
  example: 'lengths.csv',
  read(text) {
    const words = ['count', 'packets', 'flows', 'frequency', 'weight', 'share', 'probability', 'percent'];
    const rows = readRows(text, 'the count', words, 'a size in bytes and a count on each line, such as "64,7"');
    const empty = rows.find(([, bytes, count]) => bytes === 0 && count > 0);
    if (empty) throw new FileFault('a size that occurs is at least 1 B', { line: empty[0].line });
    const total = rows.reduce((all, [, , count]) => all + count, 0);
    if (total === 0 || total === Infinity) throw new FileFault(`the counts add up to ${total === 0 ? 0 : 'too much'}`);
    return rows.map(([, ...row]) => row);
  },
};

/** What rounding the probabilities to a few decimals may leave. */
const ROUNDING = 1e-6;

export const cdfFile: TextReader<SizeRow[]> = {
  noun: 'a cumulative distribution of sizes',
  example: 'flows.cdf',
  read(text) {
    const words = ['cdf', 'probability', 'cumulative', 'cumulative_probability', 'percentile', 'percent', 'share'];
    const form = 'a size in bytes and the probability of at most that size on each line, such as "10000 0.15"';
    const rows = readRows(text, 'the probability', words, form);
    for (const [index, [{ line }, ...values]] of rows.slice(1).entries()) {
      const [, ...before] = rows[index];
      const column = values.findIndex((value, each) => value < before[each]);
      if (column < 0) continue;
      const [from, to] = [before, values].map((row) => formatNumber(row[column], 15));
      const message = `the ${column === 0 ? 'size' : 'probability'} falls from ${from} to ${to}`;
      throw new FileFault(`${message}, and in a cumulative distribution both columns rise`, { line });
    }
    const [{ line }, largest, whole] = rows.at(-1)!;
    if (![1, 100].some((full) => Math.abs(whole / full - 1) <= ROUNDING)) {
      const message = `the last probability is ${formatNumber(whole, 9)}, not 1 (or 100, in percent)`;
      throw new FileFault(`${message}: the file may be cut short`, { line });
    }
    const empty = rows.find(([, bytes, share]) => bytes === 0 && share > 0);
    if (empty || largest === 0)
      throw new FileFault('a size that occurs is at least 1 B', { line: empty?.[0].line ?? line });
    return rows.map(([, bytes, share]) => [bytes, share / whole]);
  },
};
