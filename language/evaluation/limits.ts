import type { AstNode } from 'langium';
import { beyondLimit } from '../../simulator/description/limit.js';
import { Problem } from './problem.js';

/** Far above real use. They turn a slip such as `0..1e9` into a message instead of a hang. */
export const LIMITS = {
  'items in a list': 1_000_000,
  'items in the lists of constants': 1_000_000,
  'rounds of loops': 250_000,
  'statements unrolled from loops': 500_000,
  'groups or circuits': 100_000,
  'nodes in a network': 10_000,
  'imported files': 1000,
  'points in an experiment': 10_000,
  'parts and values over all points': 5_000_000,
} as const;

export type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, count: number, at: AstNode): void {
  if (count <= LIMITS[limit]) return;
  throw new Problem('limit_exceeded', at, beyondLimit(LIMITS[limit], limit));
}
