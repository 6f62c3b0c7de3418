import type { Role } from '../../../../description/kind.js';
import type { MemoryModel } from '../../role.js';

export interface Application {
  accessesPerCell: number;
  /** The memory as traffic sees it through the application: a request is a cell, and its address names a flow. */
  over(memory: MemoryModel): MemoryModel;
}

export const applicationRole: Role<Application> = {
  name: 'application',
  keyword: 'application',
  noun: 'an application',
  doc: 'A use of a virtual pipeline, which turns each cell into accesses. A cell is as large as the memory is wide.',
};
