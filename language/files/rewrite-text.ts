import { readFileSync } from 'node:fs';
import { UsageError } from '../check/flags.js';
import { decodeText } from './read-text.js';
import { writeWhole } from './write-whole.js';

function windows1252(text: string): Buffer {
  const characters = new TextDecoder('windows-1252').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Buffer.from(Array.from(text, (character) => characters.indexOf(character)));
}

const UNICODE = [
  (text: string): Buffer => Buffer.from(text),
  (text: string): Buffer => Buffer.from(text, 'utf16le'),
  (text: string): Buffer => Buffer.from(text, 'utf16le').swap16(),
];

/** All that `decodeText` reads, with a byte-order mark and without. */
const ENCODERS = [...UNICODE, ...UNICODE.map((encode) => (text: string) => encode(`\ufeff${text}`)), windows1252];

/** Gives the file new text, in the encoding that it has. If that fails, the file is as it was. */
export function rewriteText(path: string, text: string): void {
  const bytes = readFileSync(path);
  const old = decodeText(bytes);
  const encode = ENCODERS.find((each) => each(old).equals(bytes));
  if (!encode)
    throw new UsageError(
      `cannot write ${path}: it has bytes that are not valid in its encoding, and they would be lost`,
    );
  writeWhole(path, encode(text));
}
