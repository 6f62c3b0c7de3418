import { parentPort, workerData } from 'node:worker_threads';
import { record } from '../simulator/run/recording.js';

parentPort!.postMessage(record(...(workerData as Parameters<typeof record>)));
