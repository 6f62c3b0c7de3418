import { KINDS } from '../../simulator/catalogue.js';
import type { Design, Experiment, Part } from '../../simulator/description/design.js';
import { isExperiment, type Setting } from '../generated/ast.js';
import { fileOf } from '../syntax/source-file.js';
import { Evaluation } from './evaluation.js';
import { ExperimentReader } from './experiment.js';
import { asQuantity, evaluate } from './expression.js';
import { overrideOf, requireValue } from './overrides.js';
import { PartBuilder } from './part-builder.js';
import { usePart } from './part-use.js';
import { Problem } from './problem.js';
import type { Program } from './program.js';
import type { EvaluationRecord } from './record.js';
import type { ConstantBinding, Scope, Template } from './scope.js';
import { checkSweepSize } from './sweep-size.js';
import { flatten } from './values.js';

const KNOWN_WORDS = new Set(
  KINDS.flatMap(({ name, properties }) => [
    name,
    ...Object.values(properties).flatMap(({ type }) => (type.form === 'choice' ? Object.keys(type.options) : [])),
  ]),
);

function newEvaluation(program: Program, record: EvaluationRecord, flags: readonly Setting[]): Evaluation {
  const evaluation = new Evaluation(program, record);
  const scope = (): Scope => evaluation.contentsOfFile().scope;
  for (const flag of flags) {
    record.attempt(() => {
      const node = requireValue(flag);
      evaluation.overrides.push(
        overrideOf(evaluation, flag, scope, (expected) => ({
          value: evaluate(evaluation, node, scope(), expected),
          node,
        })),
      );
    });
  }
  return evaluation;
}

/** A constant that nothing uses is still checked. */
function checkConstant(evaluation: Evaluation, constant: ConstantBinding): void {
  const value = evaluation.valueOf(constant);
  evaluation.record.explain(constant.node, { is: 'constant', declaration: constant.node, value });
  for (const item of flatten({ value, node: constant.node })) {
    if (item.value.type === 'word' && !KNOWN_WORDS.has(item.value.mention.path.segments[0].text))
      asQuantity(evaluation, item);
  }
}

function evaluateAll(program: Program, record: EvaluationRecord, flags: readonly Setting[]): Design {
  const base = newEvaluation(program, record, flags);
  const { declared } = base.contentsOfFile();
  const own = ({ node }: Template | ConstantBinding): boolean => fileOf(node) === program.main && record.inFocus(node);
  for (const template of declared) if (own(template)) checkSweepSize(base, template);
  const sound = new Map<Template, Part>();
  // Building a part declares the parts in its body, so this list grows while it is walked.
  for (const template of base.templates) {
    if (!own(template) || isExperiment(template.node) || base.used.has(template)) continue;
    const failures = record.failures;
    const use = record.attempt(() => usePart(base, { value: { type: 'part', template }, node: template.node }));
    const part = use && new PartBuilder().build(use, template.name!);
    if (part && record.failures === failures) sound.set(template, part);
  }
  for (const constant of base.constants) if (own(constant)) record.attempt(() => checkConstant(base, constant));

  const byName = new Map(
    declared.flatMap((template) => (sound.has(template) ? [[template.name!, sound.get(template)!] as const] : [])),
  );
  const fresh = (): Evaluation => newEvaluation(program, record, flags);
  const experiments = declared
    .filter((template) => isExperiment(template.node) && own(template))
    .flatMap(
      (template): Experiment[] | Experiment =>
        record.attempt(() => new ExperimentReader(template, base, fresh, byName).read()) ?? [],
    );
  return { parts: [...sound].filter(([template]) => !base.used.has(template)).map(([, part]) => part), experiments };
}

/** The design of the program's main file. Parts and experiments with a problem are left out; `record` has why. */
export function evaluateDesign(program: Program, record: EvaluationRecord, flags: readonly Setting[] = []): Design {
  try {
    return evaluateAll(program, record, flags);
  } catch (error) {
    const start = { file: program.main, span: { start: 0, end: 0 } };
    if (error instanceof Problem) record.report(error);
    else if (error instanceof RangeError)
      record.report(new Problem('limit_exceeded', start, 'a value is nested too deeply to be worked out'));
    else throw error;
    return { parts: [], experiments: [] };
  }
}
