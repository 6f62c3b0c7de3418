import { KINDS, RULES } from '../../simulator/catalogue.js';
import { describeDefault, describeRange, describeType } from '../../simulator/description/describe.js';
import { formatList } from '../../simulator/description/format.js';
import type { AnyKind, Metric } from '../../simulator/description/kind.js';
import type { Property } from '../../simulator/description/property.js';
import type { Explanation, Severity } from '../../simulator/description/rule.js';
import { DIMENSIONS } from '../../simulator/description/units.js';
import { RUN_RULES } from '../ci/run-rules.js';
import { LANGUAGE_RULES } from '../evaluation/problem.js';
import type { Article } from './article.js';

const SEVERITIES: Record<Severity, string> = {
  malformed: 'An error that makes the design malformed: it cannot run.',
  error: 'An error: the design cannot keep its own promise. It still runs, so that the failure can be seen.',
  warning: 'A warning: the design misses a sufficient condition, or has a property that does nothing.',
  note: 'A note: nothing is wrong, but read the results with this in mind.',
};

function paperOf(source: string | undefined, kinds: AnyKind[]): string {
  if (source) return `${source}.`;
  const papers = new Set(kinds.map((kind) => kind.source));
  return papers.size === 0 || papers.has(undefined)
    ? 'None: the rule follows from the definitions of the language and its parts.'
    : `The parts that it checks are modelled on ${formatList([...papers] as string[])}.`;
}

type ExplainedRule = Explanation & { id: string; severity: Severity };

function ruleArticle({ id, severity, doc, formula, source, cure }: ExplainedRule): Article {
  const kinds = KINDS.filter(({ rules }) => rules?.some((rule) => rule.id === id));
  const ofRun = id in RUN_RULES;
  const allowable = !ofRun && (severity === 'error' || severity === 'warning');
  return {
    title: id,
    subtitle: ofRun ? 'A result of `crosspoint simulate`.' : SEVERITIES[severity],
    sections: [
      ['Meaning', [doc]],
      ['Formula', formula ? [{ code: formula.replaceAll('; ', '\n') }] : []],
      ['Cure', [cure]],
      ['To accept it', allowable ? ['Write inside the part:', { code: `allow ${id} "the reason"` }] : []],
      ['Paper', [paperOf(source, kinds)]],
      [
        'Checked in',
        kinds.length > 0
          ? [
              `${formatList(
                kinds.map(({ name }) => `\`${name}\``),
                'and',
                Infinity,
              )}.`,
            ]
          : [],
      ],
    ],
  };
}

function propertyText(property: Property): string {
  const { type, doc } = property;
  const range = type.form === 'quantity' ? describeRange(type) : '';
  const options =
    type.form === 'choice' ? Object.entries(type.options).map(([word, text]) => `\`${word}\`: ${text}`) : [];
  return [
    doc,
    `Takes ${describeType(type)}${range && `, ${range}`}.`,
    ...options,
    `Default: ${describeDefault(property)}.`,
  ].join(' ');
}

function resultTerms(results: Readonly<Record<string, Metric>> = {}): [string, string][] {
  return Object.entries(results).map(([name, { doc, dimension }]) => [name, `${doc} (${DIMENSIONS[dimension].noun})`]);
}

function kindArticle(kind: AnyKind): Article {
  const { name, role, doc, source, properties, figures, metrics, rules = [] } = kind;
  return {
    title: name,
    subtitle: role.single ? doc : `A kind of ${role.keyword}. ${doc}`,
    sections: [
      ['Properties', [{ terms: Object.entries(properties).map(([each, property]) => [each, propertyText(property)]) }]],
      ['Figures', [{ terms: resultTerms(figures) }]],
      ['Metrics', [{ terms: resultTerms(metrics) }]],
      ['Rules', [{ terms: [...new Map(rules.map((rule) => [rule.id, rule.doc]))] }]],
      ['Paper', source ? [`${source}.`] : []],
    ],
  };
}

/** The rules of the kinds, of the language, and of runs. */
export function explainedRules(): ExplainedRule[] {
  return [
    ...RULES.values(),
    ...Object.entries(LANGUAGE_RULES).map(([id, rule]): ExplainedRule => ({ id, severity: 'malformed', ...rule })),
    ...Object.entries(RUN_RULES).map(([id, rule]): ExplainedRule => ({ id, ...rule })),
  ];
}

/** The explanation of every rule and every kind, by name. */
export function articles(): Map<string, Article> {
  const all = [...explainedRules().map(ruleArticle), ...KINDS.map(kindArticle)];
  return new Map(all.map((article) => [article.title, article]));
}
