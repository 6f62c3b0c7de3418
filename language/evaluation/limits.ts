import type { AstNode } from 'langium';
import { formatNumber } from '../../simulator/description/format.js';
import { Problem } from './problem.js';

/** Far above real use. They turn a slip such as `0..1e9` into a message instead of a hang. */
export const LIMITS = {
  'items in a list': 1_000_000,
  'rounds of loops': 250_000,
  'groups or circuits': 100_000,
  'points in an experiment': 10_000,
  'parts and values over all points': 5_000_000,
} as const;

export type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, count: number, at: AstNode): void {
  if (count <= LIMITS[limit]) return;
  throw new Problem('limit_exceeded', at, `this goes beyond the limit of ${formatNumber(LIMITS[limit])} ${limit}`);
}
