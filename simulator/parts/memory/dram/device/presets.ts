import { readConfig } from './config.js';
import type { Device } from './device.js';

/** Consecutive addresses go to all channels and then to all bank groups, so that a stream reaches the peak. */
const CONTROLLER = `address_mapping = rorabacobgch; row_buf_policy = OPEN_PAGE; queue_structure = PER_BANK
  cmd_queue_size = 8; trans_queue_size = 32`;

/** The keys of a configuration, several to a line. docs/dram-devices.md says where the figures come from. */
const PRESETS = {
  ddr4: {
    doc: 'One DDR4-3200 (22-22-22) module of 16 GiB: a channel of 64 bits, with two ranks of 8 Gibit x8 chips.',
    keys: `[dram_structure]
      protocol = DDR4; bankgroups = 4; banks_per_group = 4; rows = 65536; columns = 1024; device_width = 8; BL = 8
      [timing]
      tCK = 0.625; CL = 22; CWL = 16; tRCD = 22; tRP = 22; tRAS = 52; tRTP = 12; tWR = 24; tRTRS = 2
      tCCD_S = 4; tCCD_L = 8; tWTR_S = 4; tWTR_L = 12; tRRD_S = 4; tRRD_L = 8; tFAW = 34; tRFC = 560; tREFI = 12480
      [system]
      channels = 1; bus_width = 64; channel_size = 16384`,
  },
  ddr5: {
    doc: 'One DDR5-6400 (46-46-46) module of 16 GiB: two channels of 32 bits, each with a rank of 16 Gibit x8 chips.',
    keys: `[dram_structure]
      protocol = DDR5; bankgroups = 8; banks_per_group = 4; rows = 65536; columns = 1024; device_width = 8; BL = 16
      [timing]
      tCK = 0.3125; CL = 46; CWL = 44; tRCD = 46; tRP = 46; tRAS = 103; tRTP = 24; tWR = 96; tRTRS = 4; tPPD = 2
      tCCD_S = 8; tCCD_L = 16; tCCD_L_WR = 32; tWTR_S = 8; tWTR_L = 32; tRRD_S = 8; tRRD_L = 16; tFAW = 32
      tRFC = 944; tREFI = 12480
      [system]
      channels = 2; bus_width = 32; channel_size = 8192`,
  },
  hbm2: {
    doc: 'One HBM2 stack of 4 GiB at 2 Gbps a pin: 16 pseudo channels of 64 bits, with accesses of 32 B.',
    keys: `[dram_structure]
      protocol = HBM2; bankgroups = 4; banks_per_group = 4; rows = 16384; columns = 64; device_width = 64; BL = 4
      [timing]
      tCK = 1; CL = 18; CWL = 7; tRCDRD = 12; tRCDWR = 6; tRP = 14; tRAS = 28; tRTP = 5; tWR = 14; tRTRS = 7
      tCCD_S = 2; tCCD_L = 3; tWTR_S = 4; tWTR_L = 9; tRRD_S = 4; tRRD_L = 6; tFAW = 16; tRFC = 220; tREFI = 3900
      [system]
      channels = 16; bus_width = 64; channel_size = 256`,
  },
};

export type Preset = keyof typeof PRESETS;

export const PRESET_DOCS = Object.fromEntries(Object.entries(PRESETS).map(([name, { doc }]) => [name, doc])) as Record<
  Preset,
  string
>;

/** The preset as a configuration file. */
export function presetText(preset: Preset): string {
  return `${PRESETS[preset].keys}\n${CONTROLLER}\n`.replace(/(; |\n) */g, '\n');
}

const devices: Partial<Record<Preset, Device>> = {};

export function presetDevice(preset: Preset): Device {
  return (devices[preset] ??= readConfig(presetText(preset)).device);
}
