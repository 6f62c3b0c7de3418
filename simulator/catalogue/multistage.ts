import type { AnyKind } from '../description/kind.js';
import { dualShuffleExchange, shuffleExchange } from '../parts/fabric/shuffle-exchange/shuffle-exchange.js';
import { threeStage } from '../parts/fabric/three-stage/three-stage.js';

export const MULTISTAGE: AnyKind[] = [dualShuffleExchange, shuffleExchange, threeStage];
