import { isExperiment, isMention, isSweep } from '../generated/ast.js';
import { findAll } from '../syntax/tree.js';
import type { Evaluation } from './evaluation.js';
import { evaluate } from './expression.js';
import { checkLimit } from './limits.js';
import type { Template } from './scope.js';

/** Refuses too many points before a large subject is built, as far as sweeps that name nothing tell their number. */
export function checkSweepSize(evaluation: Evaluation, { node, scope }: Template): void {
  if (!isExperiment(node)) return;
  let points = 1;
  for (const { value } of node.body?.statements.filter(isSweep) ?? []) {
    if (!value || findAll(value, isMention).length > 0) continue;
    const list = evaluation.record.attempt(() => evaluate(evaluation, value, scope));
    if (list?.type === 'list') checkLimit('points in an experiment', (points *= list.items.length), value);
  }
}
