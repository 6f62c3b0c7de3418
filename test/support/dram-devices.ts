import { join } from 'node:path';
import { readConfig } from '../../simulator/parts/memory/dram/device/config.js';
import { DeviceMemory } from '../../simulator/parts/memory/dram/device/memory.js';
import { deviceModel } from '../../simulator/parts/memory/dram/device/model.js';
import { newRun } from '../../simulator/run/single-run.js';
import { folderWith } from './folder.js';

/** A made-up device with a cycle of 1 ns, accesses of 64 B, rows of 16 accesses and ranks of 8 MiB. */
export const SECTIONS = {
  dram_structure: {
    ...{ protocol: 'DDR4', bankgroups: 2, banks_per_group: 4, rows: 1024, columns: 128, device_width: 8, BL: 8 },
  },
  timing: {
    ...{ tCK: 1, CL: 12, CWL: 9, tRCD: 11, tRP: 13, tRAS: 30, tRTP: 6, tWR: 14, tCCD_S: 4, tCCD_L: 6 },
    ...{ tWTR_S: 3, tWTR_L: 7, tRRD_S: 4, tRRD_L: 5, tFAW: 24, tRFC: 100, tREFI: 4000 },
  },
  system: {
    ...{ channels: 1, bus_width: 64, channel_size: 8, address_mapping: 'rochrababgco' },
    ...{ row_buf_policy: 'OPEN_PAGE', queue_structure: 'PER_BANK', cmd_queue_size: 8, trans_queue_size: 32 },
  },
};

const sectionOf = (key) =>
  Object.keys(SECTIONS).find((name) => key in SECTIONS[name]) ??
  (/^(t[A-Z3]|AL$|REFI$)/.test(key) ? 'timing' : /^(bankgroup_|hbm_)/.test(key) ? 'dram_structure' : 'system');

/** Its configuration, with these keys changed or added. `undefined` leaves one out. */
export function ini(changes = {}) {
  const sections = structuredClone(SECTIONS);
  for (const [key, value] of Object.entries(changes)) sections[sectionOf(key)][key] = value;
  const lines = Object.entries(sections).flatMap(([name, keys]) => [
    `[${name}]`,
    ...Object.entries(keys).flatMap(([key, value]) => (value === undefined ? [] : `${key} = ${value}`)),
  ]);
  return `${lines.join('\n')}\n`;
}

/** Source text for a dram with that file. */
export function configured(contents, more = '') {
  const path = join(folderWith({ 'part.ini': contents }), 'part.ini').replaceAll('\\', '/');
  return `dram { config = "${path}"; ${more} }`;
}

/** A device that is fed by hand, in cycles. It notes the commands of each channel, and when each tag was done. */
export class DeviceRig {
  done = new Map();

  constructor(changes) {
    this.device = readConfig(ini(changes)).device;
    this.commands = Array.from({ length: this.device.channels }, () => []);
    const self = { path: 'M', enclosing: () => undefined };
    const completed = (tag) => this.done.set(tag, Math.round(this.memory.now / this.device.period));
    this.model = deviceModel(self, this.device);
    this.memory = new DeviceMemory(
      { self, model: this.model, run: newRun(1), client: { waits: true, completed } },
      this.device,
      (channel) => (cycle, command, bank, row) => this.commands[channel].push({ cycle, command, bank, row }),
    );
  }

  advanceTo(cycle) {
    this.memory.advanceTo(cycle * this.device.period);
  }

  /** The cycles that each of these reads takes, if all come in that cycle. */
  latencies(cycle, addresses, write = false) {
    this.advanceTo(cycle);
    addresses.forEach((address, tag) => this.memory.request(tag, address, write));
    this.advanceTo(cycle + 500);
    return addresses.map((_, tag) => this.done.get(tag) - cycle);
  }
}
