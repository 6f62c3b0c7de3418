import type { AnyKind } from '../description/kind.js';
import { atlas } from '../parts/fabric/atlas/atlas.js';
import { management } from '../parts/fabric/atlas/management.js';

export const ATLAS: AnyKind[] = [atlas, management];
