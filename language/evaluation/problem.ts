import type { AstNode } from 'langium';
import { formatList } from '../../simulator/description/format.js';
import type { Explanation } from '../../simulator/description/rule.js';
import { locate, type Location } from '../syntax/source-file.js';
import { closest, type Choice } from './suggest.js';

/** The rules of the language itself. A design that breaks one is malformed. */
export const LANGUAGE_RULES = {
  syntax_error: {
    doc: 'The text does not follow the grammar, or a statement is unfinished.',
    cure: 'Correct the statement; the finding says what the grammar wanted there.',
  },
  import_failed: {
    doc: 'An imported file cannot be read, or the imports form a cycle.',
    cure: 'Correct the path, which is relative to the importing file, or move what two files share into a third.',
  },
  file_unreadable: {
    doc: 'A data file that the design names cannot be read.',
    cure: 'Correct the path, which is relative to the design that writes it.',
  },
  file_malformed: {
    doc: 'A data file is cut short, or is not in the form that its property takes.',
    cure: 'Correct the file at the line or offset that the finding names, or export it again.',
  },
  unknown_name: {
    doc: 'A name is not declared where it is used.',
    cure: 'Correct the spelling, declare the name, or import the file that declares it.',
  },
  unknown_role: {
    doc: 'A statement starts with a word that is no role.',
    cure: 'Start the statement with a role such as `switch`, or write a property as `name = value`.',
  },
  unknown_kind: {
    doc: 'A kind or an option does not exist for this role or property.',
    cure: 'Choose one of the kinds or options that the finding lists.',
  },
  unknown_property: {
    doc: 'The part has no such property, metric or figure.',
    cure: 'Correct the spelling. `crosspoint explain KIND` lists what a kind has.',
  },
  unknown_unit: {
    doc: 'A number is followed by a word that is no unit.',
    cure: 'Write a unit such as `ns`, `Gbps`, `kB` or `slots`. Letter case matters.',
  },
  unknown_rule: {
    doc: '`allow` names a rule that does not exist or that cannot be accepted.',
    cure: 'Name the rule as the finding prints it. What makes a design malformed must be mended.',
  },
  missing_unit: {
    doc: 'A bare number stands where a unit is needed.',
    cure: 'Add the unit. A constant takes one as `N * 1 cells`.',
  },
  missing_property: { doc: 'A required property is not given.', cure: 'Add the property that the finding names.' },
  wrong_type: {
    doc: 'A value is of another dimension or sort than its place takes.',
    cure: 'Give a value of the sort that the finding names.',
  },
  out_of_range: {
    doc: 'A value is outside the range of its property.',
    cure: 'Give a value within the range that the finding names.',
  },
  bad_arithmetic: {
    doc: 'A calculation mixes dimensions or has no finite result.',
    cure: 'Add and compare only quantities of one dimension, and do not divide by zero.',
  },
  duplicate_name: {
    doc: 'A name is declared twice in one scope.',
    cure: 'Rename one of the two. A part in a loop needs an index, as in `Tier[i]`.',
  },
  duplicate_property: { doc: 'A property is given, set or swept twice.', cure: 'Remove one of the two.' },
  circular_definition: {
    doc: 'A value depends on itself.',
    cure: 'Give one of the values in the circle a number of its own.',
  },
  misplaced_statement: {
    doc: 'A statement stands where it has no meaning.',
    cure: 'Move the statement to where the finding says.',
  },
  unused_setting: {
    doc: 'A `set` or `sweep` changes nothing that the experiment runs.',
    cure: "Name a part that the experiment's subject or traffic uses, or remove the line.",
  },
  limit_exceeded: {
    doc: 'The design is beyond one of the limits on its length, imports, loops, lists, groups, nodes, routes and sweep points.',
    cure: 'Shorten the loop, range or sweep, or divide the experiment into several.',
  },
} satisfies Record<string, Explanation>;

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
