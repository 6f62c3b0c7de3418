import type { AnyKind } from '../description/kind.js';
import { experiment } from '../parts/experiment/experiment.js';
import { stride, zipf } from '../parts/pattern/addresses.js';
import { fanout } from '../parts/pattern/fanout.js';
import { sequence } from '../parts/pattern/sequence.js';
import { bernoulli } from '../parts/traffic/bernoulli.js';
import { bursty } from '../parts/traffic/bursty.js';
import { constant } from '../parts/traffic/constant.js';
import { poisson } from '../parts/traffic/poisson.js';
import { retrying } from '../parts/traffic/retrying.js';
import { stream } from '../parts/traffic/stream.js';
import { uniform, diagonal, logDiagonal, hotspot, permutation, unbalanced } from '../parts/pattern/patterns.js';
import { replay } from '../parts/traffic/replay/replay.js';

export const EXPERIMENTS: AnyKind[] = [
  experiment,
  bernoulli,
  bursty,
  constant,
  poisson,
  retrying,
  stream,
  replay,
  uniform,
  diagonal,
  logDiagonal,
  hotspot,
  permutation,
  unbalanced,
  sequence,
  fanout,
  stride,
  zipf,
];
