import { formatQuantity } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { acceleratorFigures, LINKS, type Accelerator } from './accelerator.js';

export function drawAccelerator(self: Accelerator, sketch: Sketch, algorithm: string): Block {
  const { period, link } = self.values;
  const seconds = acceleratorFigures.decision_time.value(self);
  const lines = [
    algorithm,
    ...(link ? [`behind ${LINKS[link].title}`] : []),
    ...(seconds ? [`decides in ${formatQuantity(seconds, 'time')}`] : []),
    ...(self.gives('period') ? [`period ${formatQuantity(period.value, period.dimension)}`] : []),
  ];
  return sketch.block(self, { lines });
}
