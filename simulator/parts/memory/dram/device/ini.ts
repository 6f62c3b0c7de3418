import { FileFault } from '../../../../description/data-file.js';

const MOST_CHARACTERS = 2 ** 20;
const MOST_QUOTED = 40;

/** One `key = value`. Its section is in lower case. */
export interface Entry {
  section: string;
  key: string;
  value: string;
  line: number;
}

/** A piece of the file, short and printable, for a message. */
export function quoted(text: string): string {
  const shown = text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED)}…` : text;
  return `"${shown.replace(/\p{C}/gu, '?')}"`;
}

/** The entries of an INI file, and the number of its last line that is not empty. */
export function readIni(text: string): { entries: Entry[]; lastLine: number } {
  if (text.length > MOST_CHARACTERS) {
    throw new FileFault('it is longer than the limit of 1 MiB for a DRAM configuration');
  }
  const entries: Entry[] = [];
  const lines = text.trimEnd().split(/\r\n|\r|\n/);
  let section: string | undefined;
  lines.forEach((written, index) => {
    const line = index + 1;
    const content = written.split(/[;#]|\/\//, 1)[0].trim();
    if (content === '') return;
    if (content.startsWith('[') && content.endsWith(']')) {
      section = content.slice(1, -1).trim().toLowerCase();
      return;
    }
    const sign = content.search(/[=:]/);
    const key = content.slice(0, Math.max(0, sign)).trim();
    if (!/^\w{1,64}$/.test(key)) {
      throw new FileFault(`expected "[section]" or "key = value", but found ${quoted(content)}`, { line });
    }
    if (section === undefined) {
      throw new FileFault(`expected a section such as [dram_structure] before ${key}`, { line });
    }
    entries.push({ section, key, value: content.slice(sign + 1).trim(), line });
  });
  return { entries, lastLine: lines.length };
}
