import { join } from 'node:path';
import { check, simulate } from '../../language/library.js';
import { folderWith } from './folder.js';

const DATE = 1_700_000_000;

function fields(bigEndian, ...pairs) {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      return field[bigEndian ? 'writeUIntBE' : 'writeUIntLE'](value, 0, bytes) && field;
    }),
  );
}

/** The IPv4 and UDP headers of a packet. */
export function ip({ source = '10.0.0.1', destination = '10.0.1.1', port = 1000 }) {
  const addresses = `${source}.${destination}`.split('.').map(Number);
  return Buffer.from([0x45, 0, 0, 0, 0, 0, 0, 0, 64, 17, 0, 0, ...addresses, port >> 8, port & 255, 0, 53, 0, 0, 0, 0]);
}

export const ethernet = (type, payload) =>
  Buffer.concat([Buffer.from(`020000000002020000000001${type}`, 'hex'), payload]);

/** A packet is `{ ns, bytes }`, with what `ip` takes or its `stored` bytes. */
const storedOf = (packet) => packet.stored ?? ethernet('0800', ip(packet));

export function pcap(packets, { bigEndian = false, nano = true, link = 1 } = {}) {
  const header = fields(
    bigEndian,
    [4, nano ? 0xa1b23c4d : 0xa1b2c3d4],
    [2, 2],
    [2, 4],
    [4, 0],
    [4, 0],
    [4, 65535],
    [4, link],
  );
  const records = packets.flatMap((packet) => {
    const [stored, fraction] = [storedOf(packet), (packet.ns % 1e9) / (nano ? 1 : 1000)];
    const seconds = DATE + Math.floor(packet.ns / 1e9);
    return [fields(bigEndian, [4, seconds], [4, fraction], [4, stored.length], [4, packet.bytes]), stored];
  });
  return Buffer.concat([header, ...records]);
}

/** One section. A packet names its `link` among `interfaces`; without `ns` it goes in a block that has no time stamp. */
export function pcapng(packets, { bigEndian = false, interfaces = [{}] } = {}) {
  const words = (...values) => fields(bigEndian, ...values.map((value) => [4, value]));
  const halves = (...values) => fields(bigEndian, ...values.map((value) => [2, value]));
  const block = (type, ...parts) => {
    const body = Buffer.concat(parts);
    const padded = Buffer.concat([body, Buffer.alloc(-body.length & 3)]);
    return Buffer.concat([words(type, padded.length + 12), padded, words(padded.length + 12)]);
  };
  const described = interfaces.map(({ link = 1, power = 9, offset = 0 }) =>
    block(
      1,
      halves(link, 0),
      words(0),
      halves(9, 1),
      Buffer.from([power, 0, 0, 0]),
      halves(14, 8),
      bigEndian ? words(0, offset) : words(offset, 0),
      words(0),
    ),
  );
  const blocks = packets.map((packet) => {
    const stored = storedOf(packet);
    if (packet.ns === undefined) return block(3, words(packet.bytes), stored);
    const { power = 9, offset = 0 } = interfaces[packet.link ?? 0];
    const perSecond = power < 128 ? 10n ** BigInt(power) : 1n << BigInt(power - 128);
    const stamp = ((BigInt(DATE - offset) * 10n ** 9n + BigInt(packet.ns)) * perSecond) / 10n ** 9n;
    const times = [Number(stamp >> 32n), Number(stamp & 0xffffffffn)];
    return block(6, words(packet.link ?? 0, ...times, stored.length, packet.bytes), stored);
  });
  const section = block(0x0a0d0d0a, words(0x1a2b3c4d), halves(1, 0), words(0xffffffff, 0xffffffff));
  return Buffer.concat([section, ...described, block(0xbad, words(1, 2)), ...blocks]);
}

/** A `ByteSource` that gives `chunk` bytes at a time. */
export function sourceOf(contents, chunk = 4096) {
  const bytes = Buffer.from(contents);
  let at = 0;
  return { next: () => bytes.subarray(at, (at += chunk)) };
}

/** An experiment on the design's first part, in which `Trace` replays the file "trace". */
export const replayOn = (design, options = '', more = '') =>
  `${design}\nexperiment E on ${/^(?:switch Lab|network \w+|\w+ Alone)/m.exec(design)[0].split(' ')[1]} {\n  traffic Trace: replay { file = "trace"; ${options} }\n  ${more}\n}\n`;

export const beside = (trace, text) => ({ path: join(folderWith({ trace }), 'a.switch'), text });

export async function replayed(trace, text) {
  const [point] = (await simulate(beside(trace, text))).experiments[0].points;
  return { ...point, value: (name) => point.metrics[name].value };
}

export const findingsWith = async (trace, text) => (await check(beside(trace, text))).files[0].diagnostics;
