import { exceeds } from '../../description/compare.js';
import { formatApart, formatLiteral } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { setTo, type Finding } from '../../description/rule.js';

/** A finding if a size is declared, and is less than the bits that `purpose` needs. */
export function* shortOf<Name extends string>(
  self: Instance<{ readonly [Key in Name]: number | undefined }>,
  property: Name,
  needed: number,
  purpose: string,
): Iterable<Finding> {
  const declared: number | undefined = self.values[property];
  if (declared === undefined || !exceeds(needed, declared)) return;
  const [has, needs] = formatApart(declared, needed, 'size');
  yield {
    at: { part: self, property },
    message: `${property} is ${has}, and ${purpose} ${needs}`,
    fixes: [setTo(self, property, formatLiteral(needed, 'size', 'up', 7))],
  };
}
