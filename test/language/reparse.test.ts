import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reparse } from '../../language/syntax/reparse.js';
import { SourceFile } from '../../language/syntax/source-file.js';

const TEXTS = ['rate-guarantees', 'lookup-memory', 'faulty/oversold'].map((name) =>
  readFileSync(`examples/${name}.switch`, 'utf8'),
);
const TYPED = ['', '', '\n', '\r\n', ' ', 'x', '1', ...'{}[]()=;+."#', '/*', '*/', '//', 'let ', 'a = 1\n', 'sla S {'];

const shape = ({ root, problems }) =>
  JSON.stringify({ root, problems }, (key, value) =>
    key === '$container' ? undefined : key === '$cstNode' ? [value.offset, value.end] : value,
  );

test('after any edits, reading only what changed gives the tree and the messages of reading it all', () => {
  const edit = fc.record({
    at: fc.nat(9999),
    removed: fc.constantFrom(0, 0, 0, 1, 1, 3, 40),
    typed: fc.constantFrom(...TYPED),
  });
  let [edits, reused] = [0, 0];
  fc.assert(
    fc.property(fc.constantFrom(...TEXTS), fc.array(edit, { minLength: 1, maxLength: 4 }), (start, changes) => {
      let file = new SourceFile('a', start);
      for (const { at, removed, typed } of changes) {
        const offset = at % (file.text.length + 1);
        const text = file.text.slice(0, offset) + typed + file.text.slice(offset + removed);
        edits++;
        if (reparse(file, text)?.grafts.size > 0) reused++;
        file = new SourceFile('a', text, file);
        expect(shape(file)).toBe(shape(new SourceFile('a', text)));
      }
    }),
    { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 60) },
  );
  expect(reused).toBeGreaterThan(edits / 2);
});

test('a brace that is left open does not make each keystroke read the whole text', () => {
  const [whole] = TEXTS;
  const open = whole.replace('8 Gbps }', '8 Gbps');
  const typed = open.replace('ports = 4', 'ports = 8');
  const file = new SourceFile('a', open, new SourceFile('a', whole));
  expect(file.problems).toMatchObject([{ span: { start: open.indexOf('{ guarantee = 8') } }]);
  expect(reparse(new SourceFile('a', whole), open).grafts.size).toBeGreaterThan(0);
  expect(reparse(file, typed).grafts.size).toBeGreaterThan(0);
});
