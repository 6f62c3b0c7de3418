import { RELATIVE_PRECISION } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import type { Figure, Metric } from '../../description/kind.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { switchRole, type Switch } from '../switch/role.js';
import type { AdmissionModel } from './role.js';
import { boundedRoomOf, longestQueue, roomOf, type Room } from './room.js';

export const THESIS = 'Munoz, "Design and Performance Evaluation of Switching Architectures for High-Speed Internet"';

/** Strictly, and so that 7 is not below 0.07 x 100. */
export function below(length: number, threshold: number): boolean {
  return length < threshold * (1 - RELATIVE_PRECISION);
}

/** A figure that needs the size of the buffer. */
export function roomFigure<Self extends Instance>(
  dimension: Figure['dimension'],
  doc: string,
  value: (room: Room, self: Self) => number,
): Figure<Self> {
  return {
    dimension,
    doc,
    value(self) {
      const room = boundedRoomOf(self);
      return room && value(room, self);
    },
  };
}

export const policyFigures = {
  longest_queue: roomFigure<Instance<unknown, AdmissionModel>>(
    'cells',
    'The length that a queue, of the highest class, reaches while all others are empty.',
    (room, self) => longestQueue(self.model, room, 0),
  ),
};

export const policyMetrics: Record<string, Metric> = {
  loss: {
    dimension: 'share',
    doc: "At an ingress or egress: the share of the switch's cells that it refused although the buffer had room.",
  },
};

/** Why the side's policy never gets to decide, if that is so. */
function bypassed(host: Switch, side: Instance | undefined): string | undefined {
  const { kind, model } = host.fabric;
  if (side === host.ingress && model.queuesAt !== 'ingress') return `${kind.name} keeps no queues at the ingress`;
  if (side !== host.egress) return undefined;
  if (model.sharedBuffer) return `the egress queues are in the buffer of ${kind.name}, under its own admission`;
  return model.egressBuffer === undefined ? undefined : 'this egress buffer holds the fabric back and never drops';
}

const unusedAdmission: Rule = {
  id: 'unused_admission',
  severity: 'warning',
  doc: 'An admission policy is given for an ingress or egress at which no cell is ever refused a place in a queue.',
  cure: 'Remove the policy, or move it to the buffer in which the fabric queues its cells.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const reason = host && bypassed(host, self.parent);
    if (!reason) return;
    yield {
      at: { part: self.parent!, property: 'admission' },
      message: `${self.kind.name} has no effect: ${reason}`,
      fixes: [remove(self.parent!, 'admission')],
    };
  },
};

/** As in the thesis: 1,024 cells for 32 queues. */
const SUGGESTED_CELLS_PER_PORT = 32;

const admissionWithoutBuffer: Rule = {
  id: 'admission_without_buffer',
  severity: 'warning',
  doc: 'An admission policy divides a buffer, and this buffer is unbounded.',
  cure: 'Give the `buffer` a size, or remove the policy.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || roomOf(self)?.cells !== Infinity || bypassed(host, self.parent)) return;
    yield {
      at: { part: self.parent!, property: 'admission' },
      message: `${self.kind.name} admits every cell, because the buffer is unbounded: give the buffer a size`,
      fixes: [
        setTo(self.parent!, 'buffer', `${SUGGESTED_CELLS_PER_PORT * host.ports} cells`),
        remove(self.parent!, 'admission'),
      ],
    };
  },
};

export const policyRules = [unusedAdmission, admissionWithoutBuffer];

/** For the policies whose `alpha` is a share of the buffer. */
export const alphaOfOne: Rule<Instance<{ alpha: number }>> = {
  id: 'alpha_of_one',
  severity: 'error',
  doc: "A policy's `alpha` is a share of the buffer, and must be below 1.",
  formula: 'alpha < 1',
  cure: 'Lower `alpha`, or use `complete_sharing`.',
  *check(self) {
    if (self.values.alpha < 1) return;
    yield {
      at: { part: self, property: 'alpha' },
      message: `alpha is 1, the whole buffer, and ${self.kind.name} is defined only below that`,
      fixes: [setTo(self, 'alpha', 0.9)],
    };
  },
};
