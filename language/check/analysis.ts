import { instantiate } from '../../simulator/catalogue.js';
import { findingsOf, type RuleFinding } from '../../simulator/check/findings.js';
import type { Design, Experiment, Part } from '../../simulator/description/design.js';
import type { Instance } from '../../simulator/description/instance.js';
import { evaluateDesign } from '../evaluation/design.js';
import type { Problem } from '../evaluation/problem.js';
import type { Program } from '../evaluation/program.js';
import { EvaluationRecord } from '../evaluation/record.js';
import type { Setting } from '../generated/ast.js';
import { TableFile } from '../tables/table-file.js';
import type { Diagnostic } from './diagnostic.js';
import { isAllowed, placeFinding } from './placement.js';
import { withoutRepeats } from './tables.js';

function fromProblem({ location, rule, message, extras }: Problem, context?: string): Diagnostic {
  return {
    ...location,
    rule,
    severity: 'malformed',
    message: context ? `${message} (${context})` : message,
    fixes: extras.fixes ?? [],
  };
}

/** The one checker: everything known about a file without running it. The editor, the command and the library share it. */
export class Analysis {
  readonly record = new EvaluationRecord();
  readonly design: Design;
  readonly diagnostics: Diagnostic[];
  /** The parts of `design` that are well formed, and so have figures and a diagram. */
  readonly roots: Instance[] = [];
  private readonly reported = new Set<string>();
  private readonly findingsByPart = new Map<Part, [Instance, RuleFinding[]]>();

  /** `flags` are the `--set` overrides. */
  constructor(
    readonly program: Program,
    flags: readonly Setting[] = [],
  ) {
    const isBeyond = program.problems.some(({ rule }) => rule === 'limit_exceeded');
    this.design = isBeyond ? { parts: [], experiments: [] } : evaluateDesign(this.program, this.record, flags);
    // With statements missing, what evaluation finds may only be their absence.
    const unreadable = this.program.problems.length > 0;
    this.diagnostics = unreadable
      ? this.program.problems.map((problem) => fromProblem(problem))
      : this.record.problems
          .filter(
            ({ problem }) =>
              !this.record.lacksRows || problem.rule !== 'unknown_name' || problem.location.file instanceof TableFile,
          )
          .map(({ problem, context }) => fromProblem(problem, context));
    for (const part of this.design.parts) {
      const [root, findings] = this.examine(part);
      if (findings.every(({ severity }) => severity !== 'malformed')) this.roots.push(root);
      if (!unreadable) for (const finding of findings) this.add(finding, { part: finding.at.part.path });
    }
    if (!unreadable) for (const experiment of this.design.experiments) this.checkPoints(experiment);
    const order = [...this.program.files.values(), ...this.program.tables.files];
    this.diagnostics.sort(
      (left, right) => order.indexOf(left.file) - order.indexOf(right.file) || left.span.start - right.span.start,
    );
    this.diagnostics = withoutRepeats(this.diagnostics);
  }

  /** A malformed design cannot run. */
  get malformed(): boolean {
    return this.diagnostics.some(({ severity }) => severity === 'malformed');
  }

  private examine(part: Part): [Instance, RuleFinding[]] {
    if (!this.findingsByPart.has(part)) {
      const root = instantiate(part);
      this.findingsByPart.set(part, [root, findingsOf(root)]);
    }
    return this.findingsByPart.get(part)!;
  }

  /** Rules also see what `set` and `sweep` introduce. A finding is reported for the first point that has it. */
  private checkPoints({ name, points }: Experiment): void {
    const seen = new Set<string>();
    for (const point of points) {
      const [subject, inSubject] = this.examine(point.subject);
      const experiment = instantiate(point.experiment, subject);
      const sound = inSubject.every(({ severity }) => severity !== 'malformed');
      const swept = point.settings.filter((setting) => setting.swept).map(({ path, text }) => `${path} = ${text}`);
      const at = swept.length > 0 ? [`at ${swept.join(', ')}`] : [];
      const first = new Set<string>();
      for (const finding of [...inSubject, ...(sound ? findingsOf(experiment) : [])]) {
        const { part, property = '' } = finding.at;
        const key = `${finding.rule} ${part.path} ${part.part.sources[property]}`;
        if (seen.has(key)) continue;
        first.add(key);
        const context = [...(inSubject.includes(finding) ? [`in ${name}`] : []), ...at].join(' ');
        this.add(finding, { experiment, context });
      }
      for (const key of first) seen.add(key);
    }
  }

  private add(
    finding: RuleFinding,
    { part, experiment, context }: { part?: string; experiment?: Instance; context?: string },
  ): void {
    if (isAllowed(this.record, finding, experiment)) return;
    const diagnostic = placeFinding(this.record, finding);
    const key = `${diagnostic.file.path} ${diagnostic.span.start} ${diagnostic.rule} ${diagnostic.message}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    this.diagnostics.push({
      ...diagnostic,
      part,
      // A witness is made for the design as written, and knows nothing of an experiment's settings.
      witness: experiment ? undefined : finding.witness,
      message: context ? `${diagnostic.message} (${context})` : diagnostic.message,
    });
  }
}
