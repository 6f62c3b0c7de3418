import type { AnyKind } from '../description/kind.js';
import { crossbar } from '../parts/fabric/crossbar/crossbar.js';
import { islip } from '../parts/scheduler/islip.js';
import { pim } from '../parts/scheduler/pim.js';

export const CROSSBARS: AnyKind[] = [crossbar, islip, pim];
