import type { TextReader } from '../../../../description/data-file.js';
import { formatList, formatWhole } from '../../../../description/format.js';
import { readRefresh, readTiming, requireTimeBetweenRefreshes } from './config-timing.js';
import { banksPerChannel, banksPerRank, formatCapacity, type Device, type Geometry } from './device.js';
import { Settings } from './settings.js';

export const MOST_CHANNELS = 128;
const MOST_RANKS = 16;
const MOST_BANKS_IN_CHANNEL = 1024;
const MOST_QUEUED = 1024;
const MOST_REMARKS = 8;
const MEBIBYTE = 8 * 2 ** 20;

/** For each protocol, the transfers of the data bus in a cycle of `tCK`. */
const TRANSFERS = {
  ...{ DDR3: 2, DDR4: 2, DDR5: 2, LPDDR: 2, LPDDR3: 2, LPDDR4: 2 },
  ...{ GDDR5: 4, GDDR5X: 8, GDDR6: 16, HBM: 2, HBM2: 2, HMC: 2 },
};
type Protocol = keyof typeof TRANSFERS;

const FIELDS: Record<string, keyof Geometry> = {
  ch: 'channels',
  ra: 'ranks',
  bg: 'bankGroups',
  ba: 'banksPerGroup',
  ro: 'rows',
  co: 'columns',
};

/** Something in the file that the run does not follow. */
export interface Remark {
  line: number;
  message: string;
}

/** What a DRAMsim3 configuration says. */
export interface Config {
  device: Device;
  unmodelled: Remark[];
  /** "key = value" for what the file leaves out. */
  assumed: string[];
  /** Present if `channel_size` is not a whole number of ranks. */
  resized?: Remark;
}

function readMapping(settings: Settings): Device['mapping'] {
  const text = settings.text('address_mapping').toLowerCase();
  const names = Object.keys(FIELDS);
  const order = names.map((_, index) => text.slice(2 * index, 2 * index + 2));
  if (text.length !== 2 * names.length || names.some((name) => !order.includes(name))) {
    throw settings.expected('address_mapping', `each of ${formatList(names)} once, as in rochrababgco`);
  }
  return order.map((name) => FIELDS[name]);
}

/** The transfers in an access. A cube's follow from its block. */
function readBurstLength(settings: Settings, protocol: Protocol, chipWidth: number): number {
  const key = protocol === 'HMC' ? settings.assume('block_size', 32) : 'BL';
  const perTransfer = protocol === 'HMC' ? chipWidth / 8 : 1;
  const length = settings.whole(key, 1, 1024) / perTransfer;
  if (length % TRANSFERS[protocol] === 0) return length;
  throw settings.expected(
    key,
    `a multiple of ${TRANSFERS[protocol] * perTransfer}, which ${protocol} moves in a cycle`,
  );
}

/** The accesses in a row. A column of the file is a transfer, but two in HBM and a whole burst in GDDR. */
function readColumns(settings: Settings, protocol: Protocol, burstLength: number): number {
  const perAccess = protocol.startsWith('GDDR') ? 1 : burstLength / (protocol.startsWith('HBM') ? 2 : 1);
  const columns = settings.whole('columns', 1, 2 ** 14) / perAccess;
  if (!Number.isInteger(columns)) throw settings.expected('columns', `a multiple of the ${perAccess} in one burst`);
  return columns;
}

function readBanks(settings: Settings): Pick<Geometry, 'bankGroups' | 'banksPerGroup'> {
  const [groups, banks] = [settings.whole('bankgroups', 1, 32), settings.whole('banks_per_group', 1, 256)];
  return settings.flag('bankgroup_enable', true)
    ? { bankGroups: groups, banksPerGroup: banks }
    : { bankGroups: 1, banksPerGroup: groups * banks };
}

/** The ranks are as many as `channel_size` holds, and at least one. */
function readRanks(settings: Settings, rankBits: number): Pick<Config, 'resized'> & { ranks: number } {
  const asked = settings.whole('channel_size', 1, 2 ** 24) * MEBIBYTE;
  const ranks = Math.max(1, Math.floor(asked / rankBits));
  const [rank, has] = [rankBits, ranks * rankBits].map(formatCapacity);
  if (ranks > MOST_RANKS) {
    throw settings.expected('channel_size', `the MiB of at most ${MOST_RANKS} ranks, and a rank has ${rank}`);
  }
  if (ranks * rankBits === asked) return { ranks };
  const message = `channel_size is ${formatCapacity(asked)} and a rank has ${rank}, so a channel has ${has}`;
  return { ranks, resized: { line: settings.entry('channel_size')!.line, message } };
}

function unmodelledIn(settings: Settings, { protocol, timing }: Device): Remark[] {
  const remarks: Remark[] = [];
  const remark = (keys: string[], reason: string): void => {
    const given = keys.flatMap((key) => settings.entry(key) ?? []);
    if (given.length === 0) return;
    const subject = `${formatList(given.map(({ key }) => key))} ${given.length > 1 ? 'have' : 'has'}`;
    remarks.push({ line: given[0].line, message: `${subject} no effect: ${reason}` });
  };
  if (protocol === 'HMC') {
    const links = ['num_links', 'link_width', 'link_speed', 'xbar_queue_depth'];
    remark(links, 'the links and the crossbar are not modelled, so requests reach the vaults at once');
  }
  if (settings.flag('enable_self_refresh', false)) remark(['enable_self_refresh'], 'an idle rank never sleeps');
  if (settings.flag('aggressive_precharging_enabled', false)) {
    remark(['aggressive_precharging_enabled'], 'rows are closed as row_buf_policy says');
  }
  remark(
    ['tRPRE', 'tWPRE'].filter((key) => Number(settings.entry(key)?.value) > Math.max(1, timing.tRTRS)),
    `the data bus turns in tRTRS (${timing.tRTRS}), so raise that to cover a longer preamble`,
  );
  for (const { key, line } of settings.unknown.slice(0, MOST_REMARKS)) {
    remarks.push({ line, message: `${key} has no effect: Crosspoint models no such key` });
  }
  const more = settings.unknown.slice(MOST_REMARKS);
  if (more.length > 0) {
    remarks.push({ line: more[0].line, message: `${formatWhole(more.length)} more unknown keys have no effect` });
  }
  return remarks;
}

export function readConfig(text: string): Config {
  const settings = new Settings(text);
  const protocol = settings.choice('protocol', Object.keys(TRANSFERS) as Protocol[]);
  const banks = readBanks(settings);
  const rows = settings.whole('rows', 1, 2 ** 24);
  const chipWidth = settings.whole('device_width', 1, 4096);
  const burstLength = readBurstLength(settings, protocol, chipWidth);
  const columns = readColumns(settings, protocol, burstLength);
  const period = settings.real('tCK', 0.01, 1000, 'nanoseconds') / 1e9;
  const burst = burstLength / TRANSFERS[protocol];
  const timing = readTiming(settings, burst, banks.bankGroups > 1, protocol.startsWith('GDDR'));
  const bus = settings.whole('bus_width', 8, 4096);
  if (bus % chipWidth !== 0) throw settings.expected('bus_width', `a multiple of the device_width of ${chipWidth}`);
  const width = bus * burstLength;
  const { ranks, resized } = readRanks(settings, banksPerRank(banks) * rows * columns * width);
  const option = (key: string, usual: string, other: string): boolean =>
    settings.choice(settings.assume(key, usual), [usual, other]) === other;
  const device: Device = {
    ...{ protocol, period, bus, width, ranks, ...banks, rows, columns, timing },
    channels: settings.whole('channels', 1, MOST_CHANNELS),
    mapping: readMapping(settings),
    refresh: readRefresh(settings, ranks),
    closedPage: option('row_buf_policy', 'OPEN_PAGE', 'CLOSE_PAGE'),
    dualCommand: protocol.startsWith('HBM') && settings.flag('hbm_dual_cmd', true),
    perRank: option('queue_structure', 'PER_BANK', 'PER_RANK'),
    commandQueue: settings.whole(settings.assume('cmd_queue_size', 16), 1, MOST_QUEUED),
    transactionQueue: settings.whole(settings.assume('trans_queue_size', 32), 1, MOST_QUEUED),
    unified: settings.flag('unified_queue', false),
  };
  if (banksPerChannel(device) > MOST_BANKS_IN_CHANNEL) {
    const found = `a channel would have ${formatWhole(banksPerChannel(device))} banks`;
    throw settings.fault('banks_per_group', `${found}: expected at most ${formatWhole(MOST_BANKS_IN_CHANNEL)}`);
  }
  requireTimeBetweenRefreshes(settings, device);
  return { device, unmodelled: unmodelledIn(settings, device), assumed: settings.assumed, resized };
}

export const configReader: TextReader<Config> = {
  noun: 'a DRAMsim3 configuration',
  example: 'DDR4.ini',
  read: readConfig,
};
