import { earlyPacketDiscard, selectiveDiscard } from '../parts/admission/discard.js';
import { muqpro } from '../parts/manager/muqpro/muqpro.js';

export const CELL_MANAGERS = [muqpro, selectiveDiscard, earlyPacketDiscard];
