import type { Role } from '../../description/kind.js';
import type { RateClause } from '../sla/sla.js';

export interface LinkSchedulerModel {
  enforces: readonly RateClause[];
}

export const linkSchedulerRole: Role<LinkSchedulerModel> = {
  name: 'link_scheduler',
  keyword: 'scheduler',
  noun: 'a link scheduler',
  doc: 'What decides which of the queues of an egress port sends next.',
};
