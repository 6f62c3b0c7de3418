import stringWidth from 'string-width';
import type { Analysis } from '../language/check/analysis.js';
import { particulars, type Finding } from '../language/ci/findings.js';
import { inert, oneLine } from '../language/ci/inert.js';
import { MARKS } from '../simulator/report/summary.js';
import type { Channel } from './terminal.js';

const LEAST_ROOM = 20;

function shown(text: string): string {
  return inert(oneLine(text.replaceAll('\t', '  ')));
}

/** The start of `text` that fits in `room` columns or, with `fromEnd`, its end. */
export function fitted(text: string, room: number, fromEnd = false): string {
  if (text.length <= 2 * room && stringWidth(text) <= room) return text;
  const characters = [...(fromEnd ? text.slice(-2 * room) : text.slice(0, 2 * room))];
  let used = 1;
  const kept = (fromEnd ? characters.reverse() : characters).filter((each) => (used += stringWidth(each)) <= room);
  return fromEnd ? `…${kept.reverse().join('')}` : `${kept.join('')}…`;
}

/** The line with the finding underlined. Of a long line, the part around it. */
function excerpt(source: string, finding: Finding, { columns, colours }: Channel, paint: Paint): string[] {
  const { line, column = 1, endLine, endColumn } = finding;
  const end = endLine === line ? endColumn! - 1 : source.length;
  const number = String(line).padStart(4);
  const room = Math.max(LEAST_ROOM, columns - number.length - 4);
  const [head, body, tail] = [source.slice(0, column - 1), source.slice(column - 1, end), source.slice(end)].map(shown);
  const marked = fitted(body, Math.floor(room * 0.75));
  const spare = room - stringWidth(marked);
  const before = fitted(head, spare - Math.min(tail.length, Math.floor(spare / 3)), true);
  const after = marked === body ? fitted(tail, spare - stringWidth(before)) : '';
  const underline = ' '.repeat(stringWidth(before)) + paint('^'.repeat(Math.max(1, stringWidth(marked))));
  return [
    `${colours.dim(`${number} |`)} ${before}${marked}${after}`,
    `${colours.dim(`${' '.repeat(number.length)} |`)} ${underline}`,
  ];
}

type Paint = (text: string) => string;

function sourceLines(analyses: readonly Analysis[]): Map<string, string[]> {
  const texts = new Map(analyses.flatMap(({ diagnostics }) => diagnostics.map(({ file }) => [file.path, file.text])));
  return new Map([...texts].map(([path, text]) => [path, text.split(/\r\n|\n|\r/)]));
}

/** Plain in a pipe; on a terminal in colour, each with its line of source. */
export function findingsFor(channel: Channel, findings: readonly Finding[], analyses: readonly Analysis[]): string {
  const { bold, red, yellow, green } = channel.colours;
  const sources = sourceLines(channel.isTerminal ? analyses : []);
  const lines = findings.flatMap((finding) => {
    const { path, line, column, severity, rule, message } = finding;
    const paint: Paint = (text) => bold((severity === 'error' ? red : yellow)(text));
    const source = sources.get(path)?.[line - 1];
    return [
      `${bold(shown(`${path}:${line}:${column}:`))} ${paint(`${severity} ${rule}:`)} ${shown(message)}`,
      ...(source === undefined ? [] : excerpt(source, finding, channel, paint)),
      ...particulars(finding).map((each) => `    ${shown(each).replace(/^fix:/, green)}`),
      ...(channel.isTerminal ? [''] : []),
    ];
  });
  return lines.map((line) => `${line}\n`).join('');
}

/** Results as text, with headings in bold and verdicts in colour. */
export function resultsFor({ colours: { bold, red, yellow, green } }: Channel, text: string): string {
  const paints = { [MARKS.kept]: green, [MARKS.missed]: red, [MARKS.undecided]: yellow };
  return inert(text)
    .replace(/^\S.*(?=\n {2})/gm, bold)
    .replace(/(?<= {2})\S(?= |$)/gmu, (mark) => paints[mark]?.(bold(mark)) ?? mark);
}
