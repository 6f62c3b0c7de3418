import { defineKind } from '../../description/kind.js';
import { defaulted, file, flag, required } from '../../description/property.js';
import { sizeFigures, sizesOf, sizesRole, type SizeBand, type Sizes } from './role.js';
import { cdfFile, histogramFile, type SizeRow } from './size-files.js';

export function listedSizes(rows: readonly SizeRow[]): Sizes {
  return sizesOf(rows.map(([bytes, share]) => ({ least: bytes, most: bytes, share })));
}

export const imix = defineKind({
  role: sizesRole,
  name: 'imix',
  doc: 'The simple Internet mix in Ethernet frames: 64 B, 594 B and 1518 B, in the ratio 7 : 4 : 1.',
  properties: {},
  figures: sizeFigures,
  model: () =>
    listedSizes([
      [64, 7],
      [594, 4],
      [1518, 1],
    ]),
});

export const histogram = defineKind({
  role: sizesRole,
  name: 'histogram',
  doc: 'Each size of a table occurs in proportion to its count.',
  properties: { file: required(file(histogramFile), 'A size in bytes and a count on each line.') },
  figures: sizeFigures,
  model: ({ values }) => listedSizes(values.file.content),
});

/** Nothing has 0 bytes, so a band from there gives up both its ends, which keeps its mean. */
function bandBetween(least: number, most: number, share: number): SizeBand {
  return least > 0 ? { least, most, share } : { least: 1, most: Math.max(1, most - 1), share };
}

export const cdf = defineKind({
  role: sizesRole,
  name: 'cdf',
  doc: 'Sizes from a cumulative distribution, the form in which the flow sizes of data centres are published.',
  properties: {
    file: required(file(cdfFile), 'On each line a size in bytes, and the probability of at most that size.'),
    interpolate: defaulted(flag, true, 'Whether sizes spread evenly between two lines, or only the listed ones occur.'),
  },
  figures: sizeFigures,
  model({ values }) {
    const points = values.file.content;
    return sizesOf(
      points.map(([bytes, reached], index) => {
        const [before, passed] = points[index - 1] ?? [bytes, 0];
        return bandBetween(values.interpolate ? before : bytes, bytes, reached - passed);
      }),
    );
  },
});
