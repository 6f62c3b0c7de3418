import { defineKind } from '../../description/kind.js';
import { admissionRole, type AdmissionModel } from './role.js';

export const completeSharing = defineKind({
  role: admissionRole,
  name: 'complete_sharing',
  doc: 'Admits every cell for which there is room.',
  properties: {},
  model: (): AdmissionModel => ({ sharesCompletely: true, admits: () => true }),
});
