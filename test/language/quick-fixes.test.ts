import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdits } from '../../language/check/edits.js';
import { analysisOf } from '../support/designs.js';
import { generatedSubjects, generatedSwitches } from '../support/generated.js';

const numRuns = Number(process.env.CROSSPOINT_FUZZ ?? 100);

/** Slips of the pen, for the fixes of the language's own rules: a unit left out, or a letter doubled. */
const withSlip = (designs) =>
  fc
    .tuple(designs, fc.nat(), fc.constantFrom(/(?<=\d) [a-zA-Z]+/g, /(?<=[a-z]{3})[a-z]\b/g))
    .map(([text, at, pattern]) => {
      const matches = [...text.matchAll(pattern)];
      const { index, 0: found } = matches[at % matches.length];
      return text.slice(0, index) + (found.length === 1 ? found + found : '') + text.slice(index + found.length);
    });

/** A finding is the same one if its rule says the same of the same part, whatever the numbers have become. */
const identity = ({ rule, part, message }) =>
  `${rule} ${part} ${message.replace(/-?\d[\d.,e-]*( ?[a-zA-Zµ%]+)?/g, '#')}`;

test.each([
  ['switches', generatedSwitches],
  ['parts alone', generatedSubjects],
  ['designs with a slip', withSlip(fc.oneof(generatedSwitches, generatedSubjects))],
])('on generated %s, every quick fix removes its finding and leaves a file that parses', (_, designs) => {
  let applied = 0;
  fc.assert(
    fc.property(designs, (text) => {
      const before = analysisOf(text);
      for (const finding of before.diagnostics) {
        const alike = ({ diagnostics }) => diagnostics.filter((each) => identity(each) === identity(finding)).length;
        for (const { title, edits } of finding.fixes) {
          const after = analysisOf(applyEdits(text, edits));
          const what = `${finding.rule}: ${finding.message}; fix: ${title}; then: ${after.diagnostics.map(({ message }) => message).join(' | ')}`;
          expect(after.program.problems, what).toEqual([]);
          expect(alike(after), what).toBeLessThan(alike(before));
          // A malformed design has no other findings, so that is no way to be rid of one.
          if (!before.malformed) expect(after.malformed, what).toBe(false);
          applied++;
        }
      }
    }),
    { numRuns },
  );
  expect(applied).toBeGreaterThan(numRuns / 4);
});
