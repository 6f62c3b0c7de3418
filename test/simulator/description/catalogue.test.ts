import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LANGUAGE_RULES } from '../../../language/evaluation/problem.js';
import { RESERVED_WORDS, STATEMENT_KEYWORDS } from '../../../language/syntax/lexer.js';
import { KINDS, RULES } from '../../../simulator/catalogue.js';

const KEYWORDS = [...STATEMENT_KEYWORDS, ...RESERVED_WORDS, 'in', 'on', 'step', 'within', 'true', 'false'];

test('no two kinds have one name', () => {
  expect(new Set(KINDS.map(({ name }) => name)).size).toBe(KINDS.length);
});

test.each(KINDS.map((kind) => [kind.name, kind]))(
  'the names of %s are distinct, writable and documented',
  (_, kind) => {
    const entries = [kind.properties, kind.figures, kind.metrics].flatMap((table) => Object.entries(table ?? {}));
    const names = entries.map(([name]) => name);
    expect(new Set(names).size).toBe(names.length);
    expect(names.filter((name) => KEYWORDS.includes(name) || !/^[a-z][a-z0-9_]*$/.test(name))).toEqual([]);
    for (const { doc } of [kind, ...entries.map(([, entry]) => entry), ...(kind.rules ?? [])])
      expect(doc).toMatch(/\.$/);
  },
);

test('rules of one id have one meaning', () => {
  for (const { id, doc, severity } of KINDS.flatMap(({ rules }) => rules ?? [])) {
    expect({ id, doc, severity }).toEqual({ id, doc: RULES.get(id).doc, severity: RULES.get(id).severity });
    expect(LANGUAGE_RULES).not.toHaveProperty(id);
  }
});

test('every rule is named by a test', () => {
  const files = readdirSync('test', { recursive: true }).filter((name) => name.endsWith('.test.ts'));
  const tests = files.map((name) => readFileSync(`test/${name}`, 'utf8')).join();
  expect([...RULES.keys(), ...Object.keys(LANGUAGE_RULES)].filter((id) => !tests.includes(`'${id}'`))).toEqual([]);
});
