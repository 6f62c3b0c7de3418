import { expect, test } from 'vitest';
import { asMarkdown, asText } from '../../language/explain/article.js';
import { articles, explainedRules } from '../../language/explain/articles.js';
import { KINDS, RULES } from '../../simulator/catalogue.js';

test('every rule has a cure, and rules of one id have the same explanation', () => {
  const explanation = ({ formula, cure, source }) => ({ formula, cure, source });
  const rules = KINDS.flatMap((kind) => kind.rules ?? []);
  expect(rules.filter(({ cure }) => !cure?.endsWith('.')).map(({ id }) => id)).toEqual([]);
  for (const rule of rules) expect(explanation(rule), rule.id).toEqual(explanation(RULES.get(rule.id)));
});

test('every rule and kind has a page of its own, which fits a terminal', () => {
  const all = articles();
  expect(all.size).toBe(explainedRules().length + KINDS.length);
  for (const article of all.values()) {
    expect(asMarkdown(article)).not.toMatch(/undefined|NaN|\[object/);
    expect(asText(article, 80)).not.toMatch(/^.{81}/m);
  }
});

test('a formula and a cure name only properties, figures, kinds and rules that exist', () => {
  const known = new Set([
    ...KINDS.flatMap(({ name, properties, figures, metrics }) => [
      name,
      ...Object.keys({ ...properties, ...figures, ...metrics }),
      ...Object.values(properties).flatMap(({ type }) => Object.keys(type.options ?? {})),
    ]),
    ...RULES.keys(),
  ]);
  const named = [...RULES.values()].flatMap(({ id, formula = '', cure }) =>
    (`${formula} ${cure}`.match(/[a-z]+(?:_[a-z]+)+|(?<=`)[a-z]+(?=`| =)/g) ?? []).map((word) => [id, word]),
  );
  expect(named.filter(([, word]) => !known.has(word) && !['allow', 'set', 'sweep', 'expect'].includes(word))).toEqual(
    [],
  );
});
