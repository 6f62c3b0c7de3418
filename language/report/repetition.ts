import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import manifest from '../../package.json' with { type: 'json' };
import { formatNumber } from '../../simulator/description/format.js';
import type { Analysis } from '../check/analysis.js';
import { escapeXml } from '../diagram/markup.js';
import { baseName } from '../evaluation/program.js';
import { element } from './markup.js';

/** A larger capture is named by its checksum, and has to be kept beside the report. */
const MOST_EMBEDDED_BYTES = 2 ** 20;

/** A word for a POSIX shell. */
function quoted(word: string): string {
  return /^[\w./=:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function saveLink(name: string, bytes: Buffer): string {
  const address = `data:application/octet-stream;base64,${bytes.toString('base64')}`;
  return `<a download="${escapeXml(baseName(name))}" href="${address}">Save</a>`;
}

async function listing(name: string, file: { text: string } | { location: string }): Promise<string> {
  if ('text' in file) return saveLink(name, Buffer.from(file.text)) + element('pre', file.text);
  const { size } = statSync(file.location);
  if (size <= MOST_EMBEDDED_BYTES) return saveLink(name, readFileSync(file.location));
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file.location)) hash.update(chunk as Buffer);
  return element('p', `Too large to be included: ${formatNumber(size)} bytes with the SHA-256 ${hash.digest('hex')}.`);
}

/** The part of a report that has the commands and every file that was read. */
export async function repetition(
  analyses: readonly Analysis[],
  commands: string[][],
  nameOf: (path: string) => string,
): Promise<string> {
  const files = new Map(analyses.flatMap(({ program }) => [...program.files, ...program.dataFiles.contents()]));
  const listings: string[] = [];
  for (const [path, file] of files)
    listings.push(`<details>${element('summary', nameOf(path))}${await listing(nameOf(path), file)}</details>`);
  const how = `Save these files under their paths, and run this with Crosspoint ${manifest.version}.`;
  return [
    element('h2', 'To repeat this run'),
    element('p', `${how} The seeds are part of the design, so the numbers come out the same.`),
    element('pre', commands.map((words) => ['crosspoint', ...words].map(quoted).join(' ')).join('\n'), 'command'),
    ...listings,
  ].join('\n');
}
