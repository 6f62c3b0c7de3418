import { expect } from 'vitest';
import { applyEdits } from '../../language/check/edits.js';
import { checkReport } from '../../language/check/report.js';
import { analyse } from '../../language/files/inputs.js';
import { simulate } from './bundled.js';

export const analysisOf = (text, set = []) => analyse([{ text }], set)[0];

export const reportOf = (text, set = []) => checkReport([analysisOf(text, set)]).files[0];

/** The errors and warnings of a design. */
export const findings = (text, set = []) => reportOf(text, set).diagnostics;

export const rulesOf = (text, set = []) => findings(text, set).map(({ rule }) => rule);

export const figure = (text, name) => reportOf(text).figures[name]?.value;

/** The one finding of that rule. */
export function finding(text, rule) {
  const found = findings(text).filter((each) => each.rule === rule);
  expect(found, `${rule} among ${rulesOf(text)}`).toHaveLength(1);
  return found[0];
}

/** The design after a fix of the first finding of that rule. */
export function fixed(text, rule, choice = 0) {
  const { fixes } = analysisOf(text).diagnostics.find((each) => each.rule === rule);
  return applyEdits(text, fixes[choice].edits);
}

/** Checks a rule on both sides of its boundary, and that each of its fixes cures it. Returns the finding. */
export function expectBoundary(rule, passing, failing) {
  expect(findings(passing).filter((each) => each.rule === rule || each.malformed)).toEqual([]);
  const found = finding(failing, rule);
  found.fixes.forEach((_, choice) => {
    const after = findings(fixed(failing, rule, choice));
    expect(after.filter((each) => each.rule === rule || each.malformed)).toEqual([]);
  });
  return found;
}

/** The points of the design's first experiment. `value` reads a metric, and `slots` a time in slots. */
export async function points(text, set = []) {
  const { experiments } = await simulate({ text }, { set });
  return experiments[0].points.map((each) => ({
    ...each,
    value: (name) => each.metrics[name].value,
    slots: (name) => each.metrics[name].value / each.run.slot,
  }));
}

export const point = async (text, set = []) => (await points(text, set))[0];

/** A switch called Lab, of 10 Gbps ports and 64 B cells. `more` goes into its body. */
export const lab = (ports, fabric, more = '') =>
  `switch Lab {\n  ports = ${ports}\n  rate = 10 Gbps\n  cell = 64 B\n  fabric = ${fabric}\n  ${more}\n}\n`;

/** An experiment on Lab with one traffic part, called Load. */
export const trial = (traffic, slots, more = '') =>
  `experiment Trial on Lab {\n  traffic Load: ${traffic}\n  run = ${slots} slots\n  ${more}\n}\n`;

export function expectWithin(actual, reference, share) {
  expect(Math.abs(actual / reference - 1), `${actual} against ${reference}`).toBeLessThanOrEqual(share);
}

export function expectNear(actual, reference, margin) {
  expect(Math.abs(actual - reference), `${actual} against ${reference}`).toBeLessThanOrEqual(margin);
}
