import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdits } from '../language/check/edits.js';
import { pictureOf } from '../language/diagram/picture.js';
import { runPoint } from '../simulator/run/point.js';
import { analysisOf } from './support/designs.js';
import { generatedSubjects, generatedSwitches } from './support/generated.js';

const numRuns = Number(process.env.CROSSPOINT_FUZZ ?? 300);
const NONSENSE = /undefined|NaN|Infinity|\[object/;

test.each([
  ['switch', generatedSwitches],
  ['part alone', generatedSubjects],
])('any generated %s is refused with a finding, or is drawn and runs with its account in balance', (_, designs) => {
  let ran = 0;
  fc.assert(
    fc.property(designs, (text) => {
      const analysis = analysisOf(text);
      for (const { message, detail, fixes } of analysis.diagnostics) {
        expect(`${message} ${detail ?? ''} ${fixes.map(({ title }) => title)}`).not.toMatch(NONSENSE);
        for (const { edits } of fixes) expect(analysisOf(applyEdits(text, edits)).program.problems).toEqual([]);
      }
      if (analysis.malformed) return;
      expect(JSON.stringify(pictureOf(analysis))).not.toMatch(NONSENSE);
      const { metrics } = runPoint(analysis.design.experiments[0].points[0]);
      const wrong = Object.entries(metrics).filter(
        ([, { value, low, high }]) => value !== null && !(Number.isFinite(high) && low <= value && value <= high),
      );
      expect(wrong).toEqual([]);
      ran++;
    }),
    { numRuns },
  );
  expect(ran).toBeGreaterThan(numRuns / 10);
});
