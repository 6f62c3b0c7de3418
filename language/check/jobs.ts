import { formatList } from '../../simulator/description/format.js';
import type { Job } from '../../simulator/run/experiments.js';
import { covers } from '../evaluation/scope.js';
import type { Analysis } from './analysis.js';
import { UsageError } from './flags.js';

/** The experiments of the designs that can run: all, or those that `name` stands for. */
export function jobsOf(analyses: readonly Analysis[], name?: string): Job[] {
  const jobs = analyses.flatMap(({ program, design, malformed }) =>
    malformed ? [] : design.experiments.map((experiment) => ({ path: program.main.path, experiment })),
  );
  if (name === undefined) return jobs;
  const chosen = jobs.filter(({ experiment }) => covers(name, experiment.name));
  if (chosen.length > 0 || analyses.some(({ malformed }) => malformed)) return chosen;
  const names = [...new Set(jobs.map(({ experiment }) => experiment.name))];
  throw new UsageError(
    `there is no experiment ${name}${names.length > 0 ? `; the choices are ${formatList(names)}` : ''}`,
  );
}
