import type { Timeline } from '../../../core/timeline.js';
import type { Chip } from './chip.js';

/** Puts the chip's links, buses and buffer on the timeline, as they are in the last clock of a slot. */
export function watchChip(timeline: Timeline, chip: Chip): void {
  const { self, inputs, outputs, tables, cells } = chip;
  const ports = { noun: 'port', count: outputs.length };
  timeline.busy(self, 'outputs sending', ports, (port) => outputs[port].freeAt >= chip.now);
  timeline.busy(self, 'inputs cutting through', ports, (port) => inputs[port].busFreeAt >= chip.now);
  timeline.levels(self, 'cells', ['in the chip', 'in its pool'], (row) => (row === 0 ? cells.held : tables.poolUsed));
}
