import { basename, join } from 'node:path';
import { check, simulate } from '../../language/library.js';
import { folderWith } from './folder.js';

const designIn = (text, files) => join(folderWith({ 'main.switch': text, ...files }), 'main.switch');

/** The findings and figures of a design beside these files. A finding's place is `at`, as "name:line:column". */
export async function checkedWith(text, files, set = []) {
  const report = await check(designIn(text, files), { set });
  const findings = report.files.flatMap(({ path, diagnostics }) =>
    diagnostics.map((each) => ({ ...each, at: `${basename(path)}:${each.line}:${each.column}` })),
  );
  return { findings, figure: (name) => report.files[0].figures[name]?.value };
}

export async function pointsWith(text, files, set = []) {
  const { experiments } = await simulate(designIn(text, files), { set });
  return experiments[0].points.map((each) => ({ ...each, value: (name) => each.metrics[name].value }));
}

export const pointWith = async (text, files, set) => (await pointsWith(text, files, set))[0];

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const headerOf = (text, change) => text.replace(/^.*/, change);

/** Ways of saving a clean comma-separated table with a header, all of which mean the same. */
export const SAVED_TABLES = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 with tabs': (text) => utf16(text.replaceAll(',', '\t').replaceAll('\n', '\r\n')),
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'Windows-1252 and CRLF': (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'no last line break': (text) => text.trimEnd(),
  'semicolons and decimal commas': (text) => text.replaceAll(',', ';').replace(/(?<=\d)\.(?=\d)/g, ','),
  'a line that names the delimiter': (text) => `sep=;\n${text.replaceAll(',', ';')}`,
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0').replaceAll(',', '\u00a0, '),
  'Greek mu': (text) => text.replaceAll('\u00b5', '\u03bc'),
  'accents as separate marks': (text) => text.normalize('NFD'),
  'an upper-case header': (text) => headerOf(text, (header) => header.toUpperCase()),
  'a lower-case header': (text) => headerOf(text, (header) => header.toLowerCase()),
  'a title and empty rows': (text) => `Plan for 2027,,\n,,\n${text.replaceAll('\n', '\n\n,,\n')}`,
  'every cell in quotes': (text) => text.replace(/[^,\n]+/g, '"$&"'),
  'empty columns at the end': (text) => text.replaceAll('\n', ',,\n'),
};
