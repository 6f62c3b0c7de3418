import { AstUtils } from 'langium';
import { findKind, instantiate } from '../../simulator/catalogue.js';
import { type Experiment, type Part, type Point, type Setting } from '../../simulator/description/design.js';
import { spelled } from '../../simulator/description/names.js';
import type { PropertyType } from '../../simulator/description/property.js';
import * as ast from '../generated/ast.js';
import { lineOf, textOf } from '../syntax/source-file.js';
import type { Evaluation } from './evaluation.js';
import { ExpectationReader } from './expectation.js';
import { evaluate } from './expression.js';
import { declaredKind, requireDeclaredKind } from './kinds.js';
import { checkLimit } from './limits.js';
import { nameChoices, unknownName } from './names.js';
import { overrideOf, pathOf, requireValue, type Override } from './overrides.js';
import { PartBuilder } from './part-builder.js';
import { PartUse, usePart } from './part-use.js';
import { Problem } from './problem.js';
import type { EvaluationRecord } from './record.js';
import type { NamedNode, Scope, Template } from './scope.js';
import { dimensionOfQuantity, nounOf, showValue, type Located } from './values.js';

/** A subject, built once for all the points that leave it the same. */
interface Subject {
  part: Part;
  builder: PartBuilder;
  expectations: (hasTraffic: boolean) => ExpectationReader;
}

/** The value that a point takes from one sweep. */
interface Choice {
  index: number;
  /** How many values the sweep has. */
  of: number;
  item: Located;
}

/** Evaluates one experiment into its points. Each point is a fresh evaluation, since a constant can change anything. */
export class ExperimentReader {
  private readonly node: ast.Experiment;
  private readonly record: EvaluationRecord;
  private readonly steps: (ast.Setting | ast.Sweep)[];
  private readonly sweeps: ast.Sweep[];
  private readonly subjects = new Map<string, Subject>();
  private readonly points: Point[] = [];

  /** `built` has the sound parts of the design as written, by name. */
  constructor(
    private readonly template: Template,
    private readonly base: Evaluation,
    private readonly newEvaluation: () => Evaluation,
    private readonly built: ReadonlyMap<string, Part>,
  ) {
    this.node = template.node as ast.Experiment;
    this.record = base.record;
    this.steps = (this.node.body?.statements ?? []).filter((each) => ast.isSetting(each) || ast.isSweep(each));
    this.sweeps = this.steps.filter(ast.isSweep);
  }

  read(): Experiment | undefined {
    const subject = this.checkSubject();
    const failures = this.record.failures;
    this.checkSteps();
    if (this.record.failures === failures) this.record.attempt(() => this.enumerate([]));
    this.record.context = undefined;
    if (this.record.failures > failures) return undefined;
    this.checkApplied(subject);
    return { name: this.template.name!, line: lineOf(this.node), subject, points: this.points };
  }

  private checkSubject(): string {
    const { base, node, template } = this;
    const subject = base.subjectOf(template);
    const runnable = (each: Template): boolean => declaredKind(each.node as NamedNode)?.testbed !== undefined;
    const value = evaluate(base, node.subject, template.scope);
    if (value.type === 'word') {
      const choices = nameChoices(
        template.scope,
        (binding) => binding.type === 'family' && [...binding.members.values()].some(runnable),
      );
      throw unknownName(base, node.subject.path.segments[0], choices);
    }
    if (!subject) throw new Problem('wrong_type', node.subject, 'an experiment is on one part, named without a path');
    const { role } = requireDeclaredKind(subject.node as NamedNode);
    const hasTraffic = AstUtils.streamAst(node).some((each) => ast.isDeclaration(each) && each.role.text === 'traffic');
    if (ast.isExperiment(subject.node) || (hasTraffic && !runnable(subject))) {
      throw new Problem(
        'wrong_type',
        node.subject,
        `${role.noun} cannot run alone: put \`${subject.name}\` in a switch, and experiment on that`,
      );
    }
    return subject.name!;
  }

  private checkSteps(): void {
    const seen = new Map<string, ast.Statement>();
    for (const step of this.steps) {
      const path = textOf(step.path).replace(/\s/g, '');
      const earlier = seen.get(path);
      if (earlier)
        this.record.report(
          new Problem('duplicate_property', step.path, `${path} is already changed on line ${lineOf(earlier)}`),
        );
      seen.set(path, step);
    }
  }

  private checkApplied(subject: string): void {
    for (const step of AstUtils.streamAst(this.node)) {
      if (!(ast.isSetting(step) || ast.isSweep(step)) || this.record.applied.has(step)) continue;
      if (this.record.meanings.get(step.path.segments[0])?.is !== 'part') continue;
      const message = `${textOf(step.path)} is not in ${subject} or its traffic, so this changes nothing`;
      this.record.report(new Problem('unused_setting', step.path, message));
    }
  }

  /** An evaluation with the `set`s in force, and the first sweeps at these choices. */
  private evaluationAt(choices: Choice[]): { evaluation: Evaluation; use: () => PartUse; own: Override[] } {
    const changesNothing = !AstUtils.streamAst(this.node).some((each) => ast.isSetting(each) || ast.isSweep(each));
    const evaluation = changesNothing ? this.base : this.newEvaluation();
    const flags = evaluation.overrides.length;
    const template = (): Template =>
      evaluation.contentsOfFile().declared.find(({ name }) => name === this.template.name)!;
    const scope = (): Scope => evaluation.contentsOf(template(), declaredKind(this.node)!).scope;
    const add = (step: ast.Setting | ast.Sweep, within: () => Scope): void => {
      const choice = ast.isSweep(step) ? choices[this.sweeps.indexOf(step)] : undefined;
      const valueFor = (expected?: PropertyType): Located => {
        // A number stands for itself; a part must be read again, in this evaluation's scopes.
        if (choice?.item.value.type === 'quantity') return choice.item;
        const node = requireValue(step);
        const value = evaluate(evaluation, node, within(), expected);
        return choice && value.type === 'list' ? (value.items.at(choice.index) ?? choice.item) : { value, node };
      };
      if (choice || ast.isSetting(step)) evaluation.overrides.push(overrideOf(evaluation, step, within, valueFor));
    };
    for (const step of this.steps) add(step, scope);
    if (!template())
      throw new Problem(
        'unused_setting',
        this.node.target,
        'a `set` or `sweep` removes this experiment from its own loop',
      );
    for (const { node, scope: round } of evaluation.contentsOf(template(), declaredKind(this.node)!).settings) {
      if (this.steps.includes(node)) continue;
      add(node, () => round);
      if (evaluation.overrides.at(-1)!.targets.some(ast.isConstant))
        throw new Problem('misplaced_statement', node, 'a constant cannot be set in a loop');
    }
    return {
      evaluation,
      own: evaluation.overrides.slice(flags),
      use: () => new PartUse(evaluation, template(), declaredKind(this.node)!),
    };
  }

  /** A sweep's list sees the `set`s and the sweeps above it. */
  private enumerate(choices: Choice[]): void {
    const sweep = this.sweeps.at(choices.length);
    if (!sweep) return this.addPoint(choices);
    const { evaluation, use } = this.evaluationAt(choices);
    const { scope } = use().contents;
    const override = overrideOf(
      evaluation,
      sweep,
      () => scope,
      () => ({ value: evaluate(evaluation, requireValue(sweep), scope), node: sweep }),
    );
    const list = this.record.attempt(() => override.valueFor().value);
    if (list?.type !== 'list' || list.items.length === 0) {
      if (list)
        this.record.report(
          new Problem(
            'wrong_type',
            sweep.value!,
            list.type === 'list'
              ? 'this sweep has no values'
              : `a sweep runs over a list or a range, not ${nounOf(list)}`,
          ),
        );
      // Building the point still checks the path.
      evaluation.overrides.push(override);
      this.build(evaluation, use(), 'faulty');
      return;
    }
    checkLimit(
      'points in an experiment',
      list.items.length * choices.reduce((count, { of }) => count * of, 1),
      sweep.value!,
    );
    const failures = this.record.failures;
    // A quantity of the subject builds it anew at the same cost. Other sweeps show their cost by their second value.
    const isSteady =
      list.items[0].value.type === 'quantity' &&
      !ast.isConstant(override.targets[0]) &&
      !this.isLocal(override.targets[0]);
    let before = isSteady ? 0 : Infinity;
    for (const [index, item] of list.items.entries()) {
      if (this.record.failures > failures) return;
      const { work } = this.record;
      this.enumerate([...choices, { index, item, of: list.items.length }]);
      const cost = this.record.work - work;
      this.record.context = undefined;
      if (cost >= before) this.record.foresee(cost * (list.items.length - index - 1), sweep.value!);
      before = cost;
    }
  }

  private addPoint(choices: Choice[]): void {
    checkLimit('points in an experiment', this.points.length + 1, this.node.target);
    const { evaluation, use, own } = this.evaluationAt(choices);
    const swept = choices.map(({ item }, index) => `${textOf(this.sweeps[index].path)} = ${showValue(item.value)}`);
    this.record.context = swept.length > 0 ? `at ${swept.join(', ')}` : undefined;
    const touchesSubject = own.filter(({ targets }) => !this.isLocal(targets[0]));
    const key = touchesSubject
      .map(({ node }) => (ast.isSweep(node) ? choices[this.sweeps.indexOf(node)].index : '='))
      .join(' ');
    const point = this.build(evaluation, use(), key);
    if (point) this.points.push({ ...point, settings: own.map(settingOf) });
  }

  private isLocal(target: Override['targets'][number]): boolean {
    return !ast.isConstant(target) && AstUtils.getContainerOfType(target, ast.isExperiment) !== undefined;
  }

  private build(evaluation: Evaluation, use: PartUse, key: string): Omit<Point, 'settings'> | undefined {
    const { record } = this;
    const failures = record.failures;
    const subject = this.subjects.get(key) ?? this.buildSubject(evaluation, use.template, key);
    const sound = record.failures === failures;
    if (sound && record.focus) record.subject = subject.part;
    const experiment = subject.builder.build(use, use.template.name!);
    if (!sound && !record.focus) return undefined;
    const reader = subject.expectations(use.members().length > 0);
    if (!sound) {
      // Completion offers the paths of a subject that is still being written.
      for (const expect of use.contents.expects) record.attempt(() => reader.resolve(evaluation, expect));
      return undefined;
    }
    const reports =
      use.contents.expects.length > 0 && experiment.members.some(({ role, kind }) => findKind(role, kind).metrics);
    const sources = reports ? instantiate(experiment, reader.subject).members.filter(({ kind }) => kind.metrics) : [];
    const expectations = use.contents.expects.flatMap(
      (expect) => record.attempt(() => reader.read(evaluation, expect, sources)) ?? [],
    );
    return record.failures > failures ? undefined : { subject: subject.part, experiment, expectations };
  }

  private buildSubject(evaluation: Evaluation, experiment: Template, key: string): Subject {
    const template = evaluation.subjectOf(experiment);
    if (!template) throw new Problem('unknown_name', this.node.subject, 'the subject does not exist at this point');
    evaluation.readsExperiment = false;
    const part =
      (key === '' ? this.built.get(template.name!) : undefined) ??
      new PartBuilder().build(
        usePart(evaluation, { value: { type: 'part', template }, node: this.node.subject }),
        template.name!,
      );
    let reader: ExpectationReader | undefined;
    const subject: Subject = {
      part,
      builder: new PartBuilder(new Map(part.members.map((member) => [spelled(member.name!), member]))),
      expectations: (hasTraffic) => (reader ??= new ExpectationReader(instantiate(part), hasTraffic)),
    };
    if (!evaluation.readsExperiment) this.subjects.set(key, subject);
    return subject;
  }
}

function settingOf(override: Override): Setting {
  const { value } = override.valueFor();
  const setting = { path: pathOf(override), swept: ast.isSweep(override.node), text: showValue(value) };
  if (value.type === 'quantity') return { ...setting, value: value.value, dimension: dimensionOfQuantity(value) };
  return { ...setting, value: value.type === 'flag' ? value.value : setting.text };
}
