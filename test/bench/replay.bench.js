import { closeSync, mkdirSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { measure, printTable } from './harness.js';

const MOST_MEGABYTES = 300;
/** The simple IMIX. */
const SIZES = [64, 64, 64, 64, 64, 64, 64, 594, 594, 594, 594, 1518];
const BLOCK = 12_000;

const folder = fileURLToPath(new URL('../../.cache', import.meta.url));
const path = `${folder}/replay.bench`.replaceAll('\\', '/');

/** Whole packets of 4,096 flows, `gap` microseconds apart. Every tenth is stored before its time. */
function writeCapture(count, gap, pack = (bytes) => bytes) {
  const file = openSync(path, 'w');
  writeSync(file, pack(Buffer.from('d4c3b2a1020004000000000000000000ffff000001000000', 'hex')));
  for (let first = 0; first < count; first += BLOCK) {
    const block = Buffer.alloc(BLOCK * 400);
    let at = 0;
    for (let index = first; index < Math.min(count, first + BLOCK); index++) {
      const [size, time] = [SIZES[index % SIZES.length], gap * (index % 10 === 0 ? index + 3 : index)];
      for (const field of [Math.floor(time / 1e6), time % 1e6, size, size]) at = block.writeUInt32LE(field, at);
      block.writeUInt32BE(0x08004500, at + 12);
      block.writeUInt32BE(0x0a000000 + (index % 4096), at + 26);
      at += size;
    }
    writeSync(file, pack(block.subarray(0, at)));
  }
  closeSync(file);
}

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const SWITCH = 'switch Lab { ports = 16; rate = 10 Gbps; cell = 64 B; fabric = crossbar { speedup = 2 } }';

const CASES = [
  ['pcap, scaled to 60%', 5_400_000, (count) => writeCapture(count, 1), SWITCH, 'load = 60%'],
  ['pcap.gz, scaled to 60%', 500_000, (count) => writeCapture(count, 1, gzipSync), SWITCH, 'load = 60%'],
  ['pcap over 20 minutes', 500, (count) => writeCapture(count, 2_400_000), SWITCH, ''],
  [
    'CSV',
    500_000,
    (count) =>
      writeFileSync(
        path,
        `slot,from,to,size\n${lines(count, (row) => `${row},${row % 16},${row % 13},${SIZES[row % 12]}`)}`,
      ),
    SWITCH,
    '',
  ],
  [
    'DRAMsim3 trace on sram',
    500_000,
    (count) =>
      writeFileSync(
        path,
        lines(count, (row) => `0x${(64 * row).toString(16)} READ ${2 * row}`),
      ),
    'memory Lab: sram',
    '',
  ],
];

mkdirSync(folder, { recursive: true });
printTable(
  `Replays, with the check that reads the file once more (limit: ${MOST_MEGABYTES} MB)`,
  CASES.map(([file, count, write, subject, options]) => {
    try {
      write(count);
      const { seconds, megabytes, run } = measure(
        `${subject}\nexperiment E on Lab { traffic T: replay { file = "${path}"; ${options} } }`,
      );
      if (megabytes > MOST_MEGABYTES || run.account.delivered < count) process.exitCode = 1;
      return {
        file,
        'MB on disk': (statSync(path).size / 1e6).toFixed(1),
        records: count,
        delivered: `${run.account.delivered} ${run.item}`,
        'CPU s': seconds.toFixed(2),
        'peak MB': megabytes.toFixed(0),
      };
    } finally {
      rmSync(path, { force: true });
    }
  }),
);
