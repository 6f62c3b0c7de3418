import type { Role } from '../../description/kind.js';

export interface AdmissionModel {
  /** It refuses a cell only when the buffer is full. */
  sharesCompletely: boolean;
}

export const admissionRole: Role<AdmissionModel> = {
  name: 'admission',
  keyword: 'admission',
  noun: 'an admission policy',
  doc: 'What decides whether a queue may take one more place of a buffer that it shares.',
};
