import type { AnyKind } from '../description/kind.js';
import { matrix } from '../parts/pattern/matrix.js';
import { cdf, histogram, imix } from '../parts/sizes/sizes.js';
import { flows } from '../parts/traffic/flows.js';

export const WORKLOADS: AnyKind[] = [flows, matrix, imix, histogram, cdf];
