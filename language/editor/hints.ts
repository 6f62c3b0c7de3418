import type { InlayHint, Range } from 'vscode-languageserver';
import { formatQuantity } from '../../simulator/description/format.js';
import type { Instance } from '../../simulator/description/instance.js';
import type { Figure } from '../../simulator/description/kind.js';
import type { Analysis } from '../check/analysis.js';
import type { Template } from '../evaluation/scope.js';
import { showValue } from '../evaluation/values.js';
import { isConstant, isNumberLiteral } from '../generated/ast.js';
import { fileOf, locate, textOf } from '../syntax/source-file.js';

interface Shown {
  word: string;
  figure: Figure;
  /** Undefined in a use to which the figure does not apply. */
  values: (number | undefined)[];
}

/** More of them after a part's head would bury the text. */
const MOST_UNASKED_HINTS = 2;

/** The figures of a part that are shown. */
function hintsOf({ kind, part }: Instance): [string, Figure, NonNullable<Figure['hint']>][] {
  const hints = Object.entries(kind.figures ?? {}).flatMap(([name, figure]): ReturnType<typeof hintsOf> => {
    const after = /^(.*)_needed$/.exec(name)?.[1] ?? '';
    const hint = figure.hint ?? (Object.hasOwn(kind.properties, after) ? { after, word: 'needs' } : undefined);
    return hint ? [[name, figure, hint]] : [];
  });
  const unasked = hints.filter(([, figure, { after }]) => !figure.hint && !(after! in part.sources));
  return unasked.length > MOST_UNASKED_HINTS ? hints.filter((hint) => !unasked.includes(hint)) : hints;
}

/** After the brace that opens a body of several lines, and otherwise after the whole part. */
function endOfHead({ node, body }: Template): number {
  return body && /[\r\n]/.test(textOf(body)) ? locate(body).span.start + 1 : locate(node).span.end;
}

/** A part that is used twice or declared in a loop has one text and may have several values. */
function labelOf({ word, figure, values }: Shown): string | undefined {
  const known = values.filter((value) => Number.isFinite(value)).sort((left, right) => left! - right!) as number[];
  if (known.length < values.length) return undefined;
  const ends = new Set([known[0], known.at(-1)!].map((value) => formatQuantity(value, figure.dimension)));
  return `${word} ${[...ends].join(' to ')}`;
}

function figureHints(
  { program, record, roots }: Analysis,
  wanted: (offset: number) => boolean,
): [number, string, string][] {
  const shown = new Map<string, [number, Shown]>();
  for (const instance of roots.flatMap((root) => root.tree())) {
    for (const [name, figure, hint] of hintsOf(instance)) {
      const { template } = record.origins.get(instance.part)!;
      if (template.defaultKind || fileOf(template.node) !== program.main) continue;
      const source = record.sources.at(instance.part.sources[hint.after ?? ''] ?? Infinity);
      const offset = source ? locate(source.statement).span.end : endOfHead(template);
      if (!wanted(offset)) continue;
      const key = `${offset} ${name}`;
      // The value brings its own unit.
      const spelled = name.replace(/_(?:bits|cells)$/, '').replaceAll('_', ' ');
      const word = (source ?? !hint.after) && hint.word ? hint.word : spelled;
      if (!shown.has(key)) shown.set(key, [offset, { word, figure, values: [] }]);
      shown.get(key)![1].values.push(figure.value(instance));
    }
  }
  return [...shown.values()].flatMap(([offset, each]) => {
    const label = labelOf(each);
    return label ? [[offset, label, each.figure.doc]] : [];
  });
}

function constantHints({ program, record }: Analysis): [number, string][] {
  return program.main.root.statements.filter(isConstant).flatMap((node) => {
    const meaning = record.meanings.get(node);
    const value = meaning?.is === 'constant' ? meaning.value : undefined;
    const computed = value?.type === 'quantity' && !isNumberLiteral(node.value);
    return computed ? [[locate(node).span.end, `= ${showValue(value)}`]] : [];
  });
}

/** The figures that the kinds ask to have shown, and the values of computed constants. */
export function hintsIn(analysis: Analysis, { start, end }: Range): InlayHint[] {
  const { main, problems } = analysis.program;
  // With a statement left out, a default would stand in for it and the figures would be wrong.
  if (problems.length > 0) return [];
  const [from, to] = [start, end].map(({ line, character }) => main.offsetAt(line + 1, character + 1));
  const wanted = (offset: number): boolean => from <= offset && offset <= to;
  return [...figureHints(analysis, wanted), ...constantHints(analysis).filter(([offset]) => wanted(offset))]
    .sort(([left], [right]) => left - right)
    .map(([offset, label, doc]) => ({
      position: main.rangeOf(offset, offset).start,
      label,
      paddingLeft: true,
      tooltip: doc && { kind: 'markdown', value: doc },
    }));
}
