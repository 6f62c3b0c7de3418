import type { AnyKind } from '../description/kind.js';
import { completeSharing } from '../parts/admission/complete-sharing.js';
import { dedicated } from '../parts/admission/dedicated.js';
import { dynamicThreshold } from '../parts/admission/dynamic-threshold.js';
import { globalThreshold, staticThreshold } from '../parts/admission/static-thresholds.js';
import { multibuffer } from '../parts/fabric/shared-buffer/multibuffer.js';
import { sharedMemory } from '../parts/fabric/shared-buffer/shared-memory.js';
import { slidingWindow } from '../parts/fabric/shared-buffer/sliding-window.js';

export const SHARED_BUFFERS: AnyKind[] = [
  sharedMemory,
  multibuffer,
  slidingWindow,
  completeSharing,
  staticThreshold,
  globalThreshold,
  dynamicThreshold,
  dedicated,
];
