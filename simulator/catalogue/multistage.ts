import type { AnyKind } from '../description/kind.js';
import { dualShuffleExchange, shuffleExchange } from '../parts/fabric/shuffle-exchange/shuffle-exchange.js';

export const MULTISTAGE: AnyKind[] = [dualShuffleExchange, shuffleExchange];
