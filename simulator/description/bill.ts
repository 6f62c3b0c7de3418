import type { Instance } from './instance.js';
import type { Figure, Technology } from './kind.js';

/** The bits of that technology that the part and all inside it declare. */
export function billOf(part: Instance, technology: Technology): number {
  const { kind } = part;
  let bits = 0;
  for (const name in kind.figures)
    if (kind.figures[name].bill === technology) bits += kind.figures[name].value(part) ?? 0;
  for (const child of part.children) bits += (kind.copiesOf?.(part, child) ?? 1) * billOf(child, technology);
  return bits;
}

/** The totals of a part that is made of others. */
export const billFigures: Record<string, Figure> = {
  sram_bits: {
    dimension: 'size',
    doc: 'The SRAM, CAM and registers that its parts declare, with every copy of a part at each port. A `buffer` counts only through the `size` of its memory.',
    value: (self) => billOf(self, 'sram'),
  },
  dram_bits: {
    dimension: 'size',
    doc: 'The DRAM that its parts declare, counted likewise.',
    value: (self) => billOf(self, 'dram'),
  },
};
