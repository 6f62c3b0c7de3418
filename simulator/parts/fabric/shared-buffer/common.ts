import { wholePart } from '../../../description/compare.js';
import { describeValues } from '../../../description/describe.js';
import type { Drawing } from '../../../description/drawing.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';
import { amount, choice, defaulted } from '../../../description/property.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import type { Amount } from '../../../description/units.js';
import { switchRole } from '../../switch/role.js';

export const bufferAmount = amount(['size', 'cells', 'time', 'packets', 'slots']);

/** A time counts at the rate of the fastest port. Undefined while no switch says how large a cell is. */
export function cellsOf(self: Instance, buffer: Amount): number | undefined {
  const host = self.enclosing(switchRole);
  if (!host) return buffer.dimension === 'size' || buffer.dimension === 'time' ? undefined : wholePart(buffer.value);
  const seconds = self.convert(buffer, 'time');
  return wholePart(seconds === undefined ? self.convert(buffer, 'size')! / host.cell : seconds / host.slot);
}

export const arrivalOrder = defaulted(
  choice({
    by_port: 'From the lowest ingress up, as in the thesis, so the low ports get the last places.',
    random: 'In a new random order in each slot, so no port is favoured.',
  }),
  'by_port',
  'The order in which the cells of one slot are admitted.',
);

/** The fabric's block, with its policy as the last line and marked with the policy's findings too. */
export function drawBuffer(
  self: Instance<{ admission: Instance }>,
  sketch: Sketch,
  drawing: Drawing,
  lines: string[],
): Block {
  const { admission } = self.values;
  return sketch.block(self, {
    shape: 'memory',
    lines: [...lines, [admission.kind.name, ...describeValues(admission)].join(', ')],
    drawing,
    paths: [self.path, admission.path],
  });
}

export function lossMetric(cause: string): Metric {
  return { dimension: 'share', doc: `The share of the switch's cells that were lost because ${cause}.` };
}

export const bufferMetrics: Record<string, Metric> = {
  full_loss: lossMetric('the buffer was full'),
  threshold_loss: lossMetric('the admission policy refused them although there was room'),
  occupancy: { dimension: 'cells', doc: 'The mean cells in the buffer at the end of a slot.', followsBacklog: true },
  peak: { dimension: 'cells', doc: 'The most cells that the buffer held.', followsBacklog: true },
};
