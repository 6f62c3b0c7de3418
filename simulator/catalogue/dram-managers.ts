import { outOfOrder } from '../parts/manager/out-of-order/out-of-order.js';

export const DRAM_MANAGERS = [outOfOrder];
