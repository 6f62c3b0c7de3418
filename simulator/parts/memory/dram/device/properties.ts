import { choice, file, integer, optional, type Values } from '../../../../description/property.js';
import { configReader, MOST_CHANNELS } from './config.js';
import type { Device } from './device.js';
import { PRESET_DOCS, presetDevice } from './presets.js';

export const deviceProperties = {
  config: optional(
    file(configReader),
    'A DRAMsim3 configuration. Its channels, banks, timing and controller replace the properties for those.',
    'the properties describe the DRAM',
  ),
  preset: optional(choice(PRESET_DOCS), 'A built-in configuration, in place of a `config`.', 'none'),
  channels: optional(
    integer({ min: 1, max: MOST_CHANNELS }),
    'With a `config` or a `preset`: the channels, each with a controller of its own.',
    'as many as that has',
  ),
};

/** The device that a `dram` stands for, if it has a config or a preset. */
export function deviceOf({ config, preset, channels }: Values<typeof deviceProperties>): Device | undefined {
  const device = config?.content.device ?? (preset && presetDevice(preset));
  return device && channels ? { ...device, channels } : device;
}

/** What messages call its description. */
export function deviceName({ config, preset }: Values<typeof deviceProperties>): string {
  return config?.name ?? `the preset ${preset}`;
}
