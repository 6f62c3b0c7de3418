import { lowestBit } from '../../../core/port-sets.js';

/** The bit of a weight that entitles it to a visit under this label. A weight w so matches w of the labels. */
export function weightBitOf(label: number, bits: number): number {
  return bits - 1 - lowestBit(label);
}

/**
 * The next label whose lowest 1 is at none of the `sterile` positions, in one addition. Labels go round from 1 to
 * 2^bits - 1, and some position is not sterile.
 */
export function nextLabel(label: number, sterile: number, bits: number): number {
  const run = lowestBit(~sterile);
  const cleared = (label >> run) << run;
  const zero = lowestBit(~cleared & (-1 << run));
  const carriesIntoSterile = zero === bits || ((sterile >> zero) & 1) === 1;
  return (cleared + ((carriesIntoSterile ? 2 : 1) << run)) & ((1 << bits) - 1);
}
