import {
  accessSync,
  chmodSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { decodeText } from './read-text.js';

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
  const target = realpathSync(path);
  accessSync(target, constants.W_OK);
  const bytes = readFileSync(target);
  const old = decodeText(bytes);
  const encode = ENCODERS.find((each) => each(old).equals(bytes));
  if (!encode) throw new Error('it has bytes that are not valid in its encoding, and they would be lost');
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, encode(text), { flag: 'wx', flush: true });
    chmodSync(draft, statSync(target).mode);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}
