import type { AnyKind } from '../description/kind.js';
import { creditChip } from '../parts/fabric/credit-chip/credit-chip.js';
import { binaryWrr } from '../parts/link-scheduler/binary-wrr/binary-wrr.js';

export const CREDIT_CHIPS: AnyKind[] = [creditChip, binaryWrr];
