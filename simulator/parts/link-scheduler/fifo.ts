import { defineKind } from '../../description/kind.js';
import { linkSchedulerRole, type LinkSchedulerModel } from './role.js';

export const fifo = defineKind({
  role: linkSchedulerRole,
  name: 'fifo',
  doc: 'One queue for each port, served in order of arrival.',
  properties: {},
  model: (): LinkSchedulerModel => ({ enforces: [] }),
});
