import type { AstNode } from 'langium';
import { formatList } from '../../simulator/description/format.js';
import { locate, type Location } from '../syntax/source-file.js';
import { closest, type Choice } from './suggest.js';

/** The rules of the language itself. A design that breaks one is malformed. */
export const LANGUAGE_RULES = {
  syntax_error: 'The text does not follow the grammar, or a statement is unfinished.',
  import_failed: 'An imported file cannot be read, or the imports form a cycle.',
  unknown_name: 'A name is not declared where it is used.',
  unknown_role: 'A statement starts with a word that is no role.',
  unknown_kind: 'A kind or an option does not exist for this role or property.',
  unknown_property: 'The part has no such property, metric or figure.',
  unknown_unit: 'A number is followed by a word that is no unit.',
  unknown_rule: '`allow` names a rule that does not exist or that cannot be accepted.',
  missing_unit: 'A bare number stands where a unit is needed.',
  missing_property: 'A required property is not given.',
  wrong_type: 'A value is of another dimension or sort than its place takes.',
  out_of_range: 'A value is outside the range of its property.',
  bad_arithmetic: 'A calculation mixes dimensions or has no finite result.',
  duplicate_name: 'A name is declared twice in one scope.',
  duplicate_property: 'A property is given, set or swept twice.',
  circular_definition: 'A value depends on itself.',
  misplaced_statement: 'A statement stands where it has no meaning.',
  unused_setting: 'A `set` or `sweep` changes nothing that the experiment runs.',
  limit_exceeded: 'The design is beyond one of the limits on loops, lists, parts and sweep points.',
} as const;

export type LanguageRule = keyof typeof LANGUAGE_RULES;

export interface Edit extends Location {
  text: string;
}

export interface TextFix {
  title: string;
  edits: Edit[];
}

export interface ProblemExtras {
  fixes?: TextFix[];
  /** What could stand at this place. */
  choices?: Choice[];
}

/** Thrown where evaluation cannot go on, and caught around each statement so that the others are still checked. */
export class Problem extends Error {
  readonly location: Location;

  constructor(
    readonly rule: LanguageRule,
    at: AstNode | Location,
    message: string,
    readonly extras: ProblemExtras = {},
  ) {
    super(message);
    this.location = '$type' in at ? locate(at) : at;
  }
}

export function replaceWith(at: Location, text: string, title = `change to ${text}`): TextFix {
  return { title, edits: [{ ...at, text }] };
}

/** The location of the name with which a node starts, without the indexes after it. */
export function locateWord(node: AstNode & { text: string }): Location {
  const { file, span } = locate(node);
  return { file, span: { start: span.start, end: span.start + node.text.length } };
}

/** A word that was not understood. Suggests the nearest choice or, failing that, lists them if they are few. */
export function unknownWord(rule: LanguageRule, at: Location, complaint: string, choices: Choice[]): Problem {
  const word = at.file.text.slice(at.span.start, at.span.end);
  const labels = [...new Set(choices.map((choice) => choice.label))];
  const nearest = closest(word, labels);
  if (nearest)
    return new Problem(rule, at, `${complaint}; did you mean \`${nearest}\`?`, {
      choices,
      fixes: [replaceWith(at, nearest)],
    });
  const listed = choices
    .filter(({ category }) => category !== 'function' && category !== 'keyword')
    .map(({ label }) => label);
  const hint = listed.length > 0 ? `; the choices are ${formatList([...new Set(listed)], 'and', 14)}` : '';
  return new Problem(rule, at, complaint + hint, { choices });
}
