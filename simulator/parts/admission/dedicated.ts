import { wholePart } from '../../description/compare.js';
import { formatLiteral, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, share } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { alphaOfOne, policyFigures, policyMetrics, policyRules, roomFigure, THESIS } from './policy.js';
import { admissionRole, type AdmissionModel } from './role.js';
import { boundedRoomOf, type Room } from './room.js';

type Dedicated = Instance<{ alpha: number }, AdmissionModel>;

const ownedOf = ({ cells, queues }: Room, self: Dedicated): number => self.model.owned!(cells, queues);

const nothingDedicated: Rule<Dedicated> = {
  id: 'nothing_dedicated',
  severity: 'warning',
  doc: 'The dedicated share of a buffer comes to less than one cell for each queue, so all of it is shared.',
  formula: 'alpha × buffer ≥ queues, in cells',
  cure: 'Raise `alpha`, or enlarge the buffer.',
  *check(self) {
    const room = boundedRoomOf(self);
    if (!room || ownedOf(room, self) > 0) return;
    const least = formatLiteral(room.queues / room.cells, 'share', 'up');
    yield {
      at: { part: self, property: 'alpha' },
      message: `${formatQuantity(self.values.alpha, 'share')} of ${plural(room.cells, 'cell')} is less than one for each of ${plural(room.queues, 'queue')}, so none owns a place`,
      fixes: room.queues < room.cells ? [setTo(self, 'alpha', least)] : [],
    };
  },
};

export const dedicated = defineKind({
  role: admissionRole,
  name: 'dedicated',
  doc: 'Each queue owns a few places, which it uses first, and all share the rest (shared memory with dedicated access).',
  source: THESIS,
  properties: {
    alpha: defaulted(share({ above: 0, max: 1 }), 0.1, 'The share of the buffer that is divided among the queues.'),
  },
  figures: {
    ...policyFigures,
    cells_per_queue: roomFigure('cells', 'The places that each queue owns.', ownedOf),
    dedicated_cells: roomFigure<Dedicated>(
      'cells',
      'The places that the queues own together.',
      (room, self) => room.queues * ownedOf(room, self),
    ),
    shared_cells: roomFigure<Dedicated>(
      'cells',
      'The places that any queue may take.',
      (room, self) => room.cells - room.queues * ownedOf(room, self),
    ),
  },
  metrics: policyMetrics,
  rules: [alphaOfOne, ...policyRules, nothingDedicated],
  model: ({ values }): AdmissionModel => ({
    sharesCompletely: false,
    admits: () => true,
    owned: (capacity, queues) => wholePart((values.alpha * capacity) / queues),
  }),
});
