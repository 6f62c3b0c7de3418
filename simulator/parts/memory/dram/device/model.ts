import { roundUp } from '../../../../description/compare.js';
import type { Instance } from '../../../../description/instance.js';
import { setTo, type Fix } from '../../../../description/rule.js';
import type { MemoryModel } from '../../role.js';
import { ceilingOf, peakRate, readLatency } from './ceilings.js';
import { MOST_CHANNELS } from './config.js';
import { bitsOf, type Device } from './device.js';
import { DeviceMemory } from './memory.js';

/** The channels that multiply a rate by at least that factor. */
export function moreChannels(self: Instance, device: Device, factor: number): Fix | undefined {
  const channels = roundUp(device.channels * factor);
  return channels > MOST_CHANNELS ? undefined : setTo(self, 'channels', channels);
}

export function deviceModel(self: Instance, device: Device): MemoryModel {
  const ceiling = ceilingOf(device);
  const model: MemoryModel = {
    ceiling,
    nominalRate: peakRate(device),
    clocked: true,
    size: bitsOf(device),
    latency: readLatency(device, 'closed'),
    width: device.width,
    partitions: 1,
    partitionCeiling: ceiling,
    raiseCeiling: (requestRate) => moreChannels(self, device, requestRate / ceiling),
    start: (run, client) => new DeviceMemory({ self, model, run, client }, device),
  };
  return model;
}
