import type { Role } from '../../../description/kind.js';
import type { Run } from '../../../description/testbed.js';
import type { Switch } from '../../switch/role.js';
import type { LocalWeights } from './weights.js';

export interface MulticastScheduler {
  /** Writes the outputs that each input is to send to. The sets are disjoint, and each is empty or of weight above 0. */
  decide(weights: LocalWeights, transmit: Int32Array): void;
}

/** When a scheduler decides, and what it can see. */
export interface DecisionPace {
  /** Slots from one decision to the next: at least 1, and not always whole. */
  interval: number;
  /** It decides only if a cell has come since the last decision. */
  onArrivals: boolean;
  /** Longer queues look this long. */
  longestQueue: number;
}

export interface MulticastSchedulerModel {
  pace(host: Switch): DecisionPace;
  start(run: Run, ports: number): MulticastScheduler;
}

export const multicastSchedulerRole: Role<MulticastSchedulerModel> = {
  name: 'multicast_scheduler',
  keyword: 'scheduler',
  noun: 'a multicast scheduler',
  doc: 'What decides which fanout queue each ingress serves, and which egresses get a copy.',
};

export const MULTICAST_SOURCE =
  'Syrivelis, Giaccone, Pretti, Koutsopoulos and Tassiulas, "On Emulating Hardware/Software Co-designed Control Algorithms for Packet Switches"';
