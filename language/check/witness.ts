import { declaredIn, nameOf } from '../evaluation/names.js';
import type { Edit } from '../evaluation/problem.js';
import { formatText, lineEndingOf } from '../format/format.js';
import { wrap } from '../explain/wrap.js';
import type { Analysis } from './analysis.js';
import type { Diagnostic } from './diagnostic.js';

/** It is read with the results beside it. */
const COMMENT_WIDTH = 68;

export interface WrittenWitness {
  title: string;
  /** Of the experiment. */
  name: string;
  edit: Edit;
}

/** Adds the experiment in which the finding comes true to the end of the file, if one is known and could run there. */
export function writeWitness(analysis: Analysis, { rule, witness }: Diagnostic): WrittenWitness | undefined {
  const found = analysis.malformed ? undefined : witness?.();
  if (!found) return undefined;
  const { program, record } = analysis;
  const { main } = program;
  const visible = [main, ...program.importsOf(main)].flatMap(({ root }) => declaredIn(root.statements));
  const subject = record.origins.get(found.subject.part)!.template;
  if (!subject.name || !visible.some((node) => node === subject.node)) return undefined;

  const taken = new Set([...visible.map(nameOf), ...found.subject.tree().map(({ part }) => part.name)]);
  let name = found.name;
  for (let count = 2; taken.has(name); count++) name = `${found.name}${count}`;
  const lines = [
    ...wrap(`Shows ${rule}. ${found.doc}`, COMMENT_WIDTH).map((line) => `// ${line}`),
    `experiment ${name} on ${subject.name} {`,
    ...found.statements,
    '}',
  ];
  const gap = /(?:\r\n|\n|\r(?!\n)){2}$/.test(main.text) ? '' : /[\r\n]$/.test(main.text) ? '\n' : '\n\n';
  const text = (gap + formatText(lines.join('\n'))).replaceAll('\n', lineEndingOf(main.text));
  return {
    title: found.title,
    name,
    edit: { file: main, span: { start: main.text.length, end: main.text.length }, text },
  };
}
