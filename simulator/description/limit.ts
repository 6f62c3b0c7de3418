import { formatNumber } from './format.js';
import type { Instance } from './instance.js';

export function beyondLimit(most: number, things: string): string {
  return `this goes beyond the limit of ${formatNumber(most)} ${things}`;
}

/** Ends the working out of a model that has grown too large. The checker reports it as `limit_exceeded`. */
export class LimitExceeded extends Error {
  constructor(
    readonly part: Instance,
    most: number,
    things: string,
  ) {
    super(beyondLimit(most, things));
  }
}
