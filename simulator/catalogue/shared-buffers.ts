import type { AnyKind } from '../description/kind.js';
import { completeSharing } from '../parts/admission/complete-sharing.js';

export const SHARED_BUFFERS: AnyKind[] = [completeSharing];
