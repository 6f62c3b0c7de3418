import { formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Rule } from '../../description/rule.js';
import { managerCeiling, segmentsPerCell } from '../manager/role.js';
import { bufferManagers, slowCopy } from './ceilings.js';
import type { Switch } from './role.js';

export const slowManager: Rule<Instance<unknown, Switch>> = {
  id: 'slow_manager',
  severity: 'warning',
  doc: 'The queue manager of a port cannot enqueue and dequeue at line rate. It is an error if that breaks a guarantee or a `max_loss`.',
  formula: "the manager's ceiling ≥ port rate / cell × segments in a cell",
  cure: 'Speed the manager up, or choose a cell that fills its segments.',
  *check({ model: host }) {
    for (const stage of bufferManagers(host)) {
      const { model, title } = stage.manager;
      const slow = slowCopy(host, stage, managerCeiling(model, host.cell));
      if (!slow) continue;
      const { bottleneck, ...finding } = slow;
      const segments = segmentsPerCell(model, host.cell);
      const fix = model.raiseCeiling((Math.max(...stage.loads) / host.cell) * segments);
      const cut =
        segments > 1
          ? `, and each cell takes ${plural(segments, 'segment')} of ${formatQuantity(model.segment, 'size')}`
          : '';
      yield {
        ...finding,
        at: { part: stage.part, property: 'manager' },
        detail: `${title} passes ${formatQuantity(model.ceiling, 'event_rate')} each way${cut}; ${bottleneck}`,
        fixes: fix && [fix],
      };
    }
  },
};
