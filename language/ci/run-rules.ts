import type { Explanation, Severity } from '../../simulator/description/rule.js';

/** The rules under which SARIF and GitHub annotations report what a run found. */
export const RUN_RULES = {
  expectation_failed: {
    severity: 'error',
    doc: 'An `expect` does not hold at some point of its experiment, or the run was too short to decide it.',
    cure: 'Change the design until it holds, or correct the expectation. Lengthen a run that left it undecided.',
  },
  metric_moved: {
    severity: 'error',
    doc: 'The 95% interval of a metric shares no value with its interval in the results given to `--baseline`.',
    cure: 'If the change is meant, save a new baseline with `--format json -o FILE`.',
  },
  baseline_differs: {
    severity: 'warning',
    doc: 'A part of the run could not be judged against the baseline: one of them lacks it, or it has no interval.',
    cure: 'Save a new baseline with `--format json -o FILE`, and bound a peak with `expect`.',
  },
} as const satisfies Record<string, Explanation & { severity: Severity }>;

export type RunRule = keyof typeof RUN_RULES;
