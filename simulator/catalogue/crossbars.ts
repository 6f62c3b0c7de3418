import type { AnyKind } from '../description/kind.js';
import { crossbar } from '../parts/fabric/crossbar/crossbar.js';
import { dsrr } from '../parts/scheduler/dsrr.js';
import { dualRr } from '../parts/scheduler/dual-rr.js';
import { eislip } from '../parts/scheduler/eislip.js';
import { ilag } from '../parts/scheduler/ilag.js';
import { irrm } from '../parts/scheduler/irrm.js';
import { islip } from '../parts/scheduler/islip.js';
import { lpf, lqf, mwl, ocf } from '../parts/scheduler/max-weight/kinds.js';
import { pim } from '../parts/scheduler/pim.js';
import { icbfs, ipcbfs } from '../parts/scheduler/reservation/icbfs.js';
import { idrr, wislip } from '../parts/scheduler/reservation/turn-taking.js';
import { wctr } from '../parts/scheduler/reservation/wctr.js';
import { wpim } from '../parts/scheduler/reservation/wpim.js';
import { ctr, tokenRing } from '../parts/scheduler/token-ring/kinds.js';
import { fixedBursts } from '../parts/traffic/fixed-bursts.js';

export const CROSSBARS: AnyKind[] = [
  crossbar,
  islip,
  pim,
  irrm,
  eislip,
  dualRr,
  dsrr,
  tokenRing,
  ctr,
  wctr,
  icbfs,
  ipcbfs,
  wislip,
  wpim,
  idrr,
  mwl,
  ilag,
  lqf,
  ocf,
  lpf,
  fixedBursts,
];
