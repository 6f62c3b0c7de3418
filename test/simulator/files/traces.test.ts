import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileFault } from '../../../simulator/description/data-file.js';
import { InOrder } from '../../../simulator/files/traces/in-order.js';
import { openTrace } from '../../../simulator/files/traces/open.js';
import { TraceRecord } from '../../../simulator/files/traces/record.js';
import { traceFile } from '../../../simulator/files/traces/survey.js';
import { ethernet, ip, pcap, pcapng, sourceOf } from '../../support/traces.js';

function recordsOf(contents, chunk) {
  const [reader, records] = [openTrace(sourceOf(contents, chunk)), []];
  for (let record = new TraceRecord(); reader.next(record); record = new TraceRecord()) records.push(record);
  return records;
}

function faultOf(contents) {
  try {
    traceFile.survey(sourceOf(contents), Infinity);
  } catch (error) {
    if (error instanceof FileFault) return error.in('x');
    throw error;
  }
}

const PACKETS = [
  { ns: 500_000_000, bytes: 1514, source: '10.0.0.1' },
  { ns: 1_250_000_000, bytes: 60, source: '10.0.0.2', port: 7 },
  { ns: 7_000_000_000, bytes: 9000, destination: '192.168.0.1' },
];

describe('captures', () => {
  const plain = recordsOf(pcap(PACKETS));

  test('a packet has its time, its length on the wire and its addresses', () => {
    expect(plain.map(({ time, bits }) => [time, bits / 8])).toEqual([
      [0.5, 1514],
      [1.25, 60],
      [7, 9000],
    ]);
    expect([...plain[1].addresses]).toEqual([0, 0, 0xffff, 0x0a000002, 0, 0, 0xffff, 0x0a000101]);
    expect(plain[1]).toMatchObject({ protocol: 17, transportPorts: (7 << 16) | 53 });
  });

  const onLinks = PACKETS.map((packet, link) => ({ ...packet, link }));
  const within = (link, header) =>
    pcap(
      PACKETS.map((packet) => ({ ...packet, stored: header(ip(packet)) })),
      { link },
    );
  const after = (hex) => (payload) => Buffer.concat([Buffer.from(hex, 'hex'), payload]);
  test.each([
    ['big-endian microseconds', pcap(PACKETS, { bigEndian: true, nano: false })],
    ['pcapng', pcapng(PACKETS)],
    [
      'interfaces with clocks of their own',
      pcapng(onLinks, { bigEndian: true, interfaces: [{ power: 6 }, { power: 128 + 20 }, { offset: 3600 }] }),
    ],
    [
      'sections of both byte orders',
      Buffer.concat([
        pcapng(PACKETS.slice(0, 1), { interfaces: [{ power: 3 }] }),
        pcapng(PACKETS.slice(1), { bigEndian: true }),
      ]),
    ],
    ['gzip', gzipSync(pcapng(PACKETS))],
    [
      'gzip in two members',
      Buffer.concat([pcap(PACKETS).subarray(0, 2), pcap(PACKETS).subarray(2)].map((part) => gzipSync(part))),
    ],
    ['two VLAN tags', within(1, (payload) => ethernet('88a80001810000020800', payload))],
    ['MPLS labels', within(1, (payload) => ethernet('88470000104000002140', payload))],
    ['raw IP', within(101, after(''))],
    ['loopback', within(0, after('02000000'))],
    ["Linux's any device", within(113, after(`${'00'.repeat(14)}0800`))],
    ['its second version', within(276, after(`0800${'00'.repeat(18)}`))],
  ])('%s gives the same records, in chunks of any size', (_, contents) => {
    for (const chunk of [1, 7, 4096]) expect(recordsOf(contents, chunk)).toEqual(plain);
  });

  test('IPv6 has its ports after its extension headers, and the fragments of IPv4 have none', () => {
    const addresses = `${'00'.repeat(15)}01${'00'.repeat(15)}02`;
    const ipv6 = Buffer.from(`6000000000000040${addresses}060000000000000000500051`, 'hex');
    const fragment = ip({}).fill(0x20, 6, 7);
    const [six, four] = recordsOf(
      pcap(
        [ipv6, fragment].map((stored) => ({ ns: 0, bytes: 99, stored })),
        { link: 101 },
      ),
    );
    expect([six.addresses[3], six.addresses[7], six.protocol, six.transportPorts]).toEqual([1, 2, 6, 0x00500051]);
    expect([four.hasAddresses, four.transportPorts]).toEqual([true, 0]);
  });

  test('a frame without IP has its Ethernet addresses, and an unknown link type has none', () => {
    const arp = [{ ns: 0, bytes: 60, stored: ethernet('0806', Buffer.alloc(28)) }];
    expect([...recordsOf(pcap(arp))[0].addresses]).toEqual([-1, 0, 0x200, 1, -1, 0, 0x200, 2]);
    expect(recordsOf(pcap(arp, { link: 253 }))[0]).toMatchObject({ bits: 480, hasAddresses: false });
  });

  function ordered(stamps, window) {
    const contents = pcapng(stamps.map((ns, index) => ({ ns, bytes: 100 + index })));
    const [records, found] = [new InOrder(openTrace(sourceOf(contents)), window), []];
    for (let record; (record = records.next());) found.push([record.bits / 8 - 100, Math.round(record.time * 1e9)]);
    return { found, late: records.late };
  }

  test('packets are sorted within the window, and one without a stamp follows the one before it', () => {
    expect(ordered([5, 7, undefined, 1, 5], 3)).toEqual({
      found: [
        [3, 1],
        [0, 5],
        [4, 5],
        [1, 7],
        [2, 7],
      ],
      late: 0,
    });
    expect(ordered([5, 7, undefined, 1, 5], 2)).toEqual({
      found: [
        [0, 5],
        [3, 5],
        [4, 5],
        [1, 7],
        [2, 7],
      ],
      late: 1,
    });
  });

  const patched = (contents, at, value) => (contents.writeUInt32LE(value, at), contents);
  test.each([
    [pcap(PACKETS).subarray(0, 10), 'x, offset 0: the file is cut short; pcap has a file header of 24 bytes here'],
    [pcap(PACKETS).subarray(0, 90), 'x, offset 82: the file is cut short; pcap has a record header of 16 bytes here'],
    [pcap(PACKETS).subarray(0, -1), 'x, offset 140: the file is cut short; pcap has a packet record of 58 bytes here'],
    [patched(pcap(PACKETS), 32, 2 ** 31), 'x, offset 24: pcap has a packet here, of 1 byte to 1 MiB'],
    [pcap([]), 'x: this is a pcap capture with no packets in it'],
    [pcapng(PACKETS).subarray(0, -1), 'x, offset 244: the file is cut short; pcapng has a block of 76 bytes here'],
    [
      patched(pcapng(PACKETS), 96, 0),
      'x, offset 92: the length of this pcapng block is a multiple of 4 from 32; found 0',
    ],
    [patched(pcapng(PACKETS), 100, 1), 'x, offset 92: a pcapng packet follows the description of its interface'],
    [patched(pcapng(PACKETS), 164, 8), 'x, offset 92: a pcapng block ends with its length, here 76; found 8'],
    [gzipSync(pcap(PACKETS)).subarray(0, -3), 'the gzip data is cut short'],
    [patched(gzipSync(pcap(PACKETS)), 30, 0), 'the gzip data is damaged'],
    [Buffer.from('PK\x03\x04\0\0'), 'x, offset 0: this is a zip archive or a spreadsheet'],
    [Buffer.from('\x7fELF\0\0'), 'x, offset 0: expected a pcap or pcapng capture, a DRAMsim3'],
    ['', 'x: the file is empty; expected a pcap'],
  ])('fault %#', (contents, message) => expect(faultOf(contents)).toContain(message));
});

const TABLE = 'time (us),from,to,size\n0.5,0,1,64\n1.25,1,0,1500\n';
const DRAMSIM3 = '0x2000D5C0 READ  30\n0x1FF96FC0 WRITE   160\n';

const SAVED = {
  'a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'CR alone, and none at the end': (text) => text.trim().replaceAll('\n', '\r'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16, big-endian and unmarked': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252 under a title': (text) => Buffer.from(`Mesure à Orléans\n\n${text.replace('(us', '(µs')}`, 'latin1'),
  'a Greek mu and no-break spaces': (text) => text.replace('(us', '(\u03bcs').replaceAll(' ', '\u00a0'),
  'semicolons and decimal commas': (text) => text.replaceAll(',', ';').replaceAll('.', ','),
  'tabs and capitals': (text) => text.replaceAll(',', '\t').toUpperCase(),
  'empty rows and comments': (text) => `\n# made by hand\n${text.replaceAll('\n', '\n,,,\n\n')}`,
  quotes: (text) => text.replace(/[^,\n]+/g, '"$&"'),
  gzip: (text) => gzipSync(text),
};

describe('text', () => {
  test.each(Object.entries(SAVED))('saved with %s, it reads the same', (_, save) => {
    for (const text of [TABLE, DRAMSIM3])
      for (const chunk of [3, 4096]) expect(recordsOf(save(text), chunk)).toEqual(recordsOf(text));
  });

  const packets = (text) =>
    recordsOf(text).map(({ time, ingress, egress, mask, bits }) => [time, ingress, egress, mask, bits / 8]);
  const requests = (text) => recordsOf(text).map(({ address, write, time }) => [address, write, time]);

  test('a table gives ports or masks, in any order of columns or without a header', () => {
    expect(packets(TABLE)).toEqual([
      [0.5e-6, 0, 1, 0, 64],
      [1.25e-6, 1, 0, 0, 1500],
    ]);
    expect(packets('Mask,Input,Slot\n0b110,2,7\n0x8,1,9')).toEqual([
      [7, 2, -1, 6, 0],
      [9, 1, 3, 0, 0],
    ]);
    expect(packets('3\t1\t5\t64')).toEqual([[3, 1, -1, 5, 64]]);
  });

  test('a date keeps its nanoseconds', () => {
    const expected = [
      [1e-9, 0, 0, 0, 0],
      [3e-9, 0, 0, 0, 0],
    ];
    expect(packets('time,from,to\n1700000000.000000001,0,0\n1700000000.000000003,0,0')).toEqual(expected);
    expect(packets('time_ns,from,to\n1700000000000000001,0,0\n1700000000000000003,0,0')).toEqual(expected);
  });

  test("Wireshark's export has the addresses of the capture", () => {
    const [row] = recordsOf(
      '"No.","Time","Source","Destination","Length","Info"\n"1","0.5","10.0.0.1","10.0.1.1","1514","a, b"',
    );
    expect(row).toEqual({ ...recordsOf(pcap(PACKETS))[0], protocol: 0, transportPorts: 0 });
  });

  test('memory traces', () => {
    expect(requests(DRAMSIM3)).toEqual([
      [0x2000d5c0, false, 30],
      [0x1ff96fc0, true, 160],
    ]);
    expect(requests('address,op,cycle\nff,P_MEM_WR,1')).toEqual([[255, true, 1]]);
    for (const text of ['0x40 R\n0x80 W', 'LD 64\nST 0x80'])
      expect(requests(text)).toEqual([
        [64, false, NaN],
        [128, true, NaN],
      ]);
    expect(requests('3 64\n1 128 18446744073709551552')).toEqual([
      [64, false, 3],
      [128, false, 5],
      [2 ** 52 - 64, true, 5],
    ]);
  });

  test.each([
    [`${TABLE}2,0,1`, 'x, line 4: size is a whole number of bytes, from 1 to 1 MiB; this row has none'],
    [`${TABLE}2,a,1,64`, 'x, line 4: from is the number of a port, from 0; found "a"'],
    [`${TABLE}1,0,1,64`, 'x, line 4: the rows are in order of time'],
    [`${TABLE}#DIV/0!,0,1,64`, 'x, line 4: '],
    [`${TABLE}-1,0,1,64`, 'x, line 4: time is a number from 0'],
    [`${TABLE}2,0,1,1,500`, 'x, line 4: the row has 5 cells'],
    [`${TABLE}2,0,1,"1,500"`, 'thousands or decimals'],
    [`${TABLE}2,0,1,1.500`, 'x, line 4: size is a whole number, written without a sign between the thousands'],
    [
      'time;from;to;size\n0;0;1;1,500',
      'x, line 2: size is a whole number, written without a sign between the thousands',
    ],
    ['time (days),from,to\n1,0,0', 'x, line 1: the unit of time is one such as s, ms, us, ns or slots; found "days"'],
    ['slot,from,mask\n1,0,0110', 'x, line 2: mask is "0110", which could be binary or decimal; write 0b0110 or 110'],
    ['slot,from,mask\n1,0,0', 'x, line 2: mask is a number such as 5'],
    [
      'time,from,size\n1,0,64',
      'x, line 1: expected a pcap or pcapng capture, a DRAMsim3 or Ramulator trace, or a table with',
    ],
    ['0\tx\t1\t64\n1\t0\t1\t64', 'x, line 1: expected'],
    [`0x20 REED 1\n${DRAMSIM3}`, 'x, line 1: expected'],
    [
      `${DRAMSIM3}0x2000D6 RE`,
      'x, line 3: a line of a DRAMsim3 memory trace is an address, READ or WRITE, and a cycle',
    ],
    [TABLE + 'x'.repeat(70_000), 'x, line 4: the line is beyond the limit'],
  ])('fault %#', (contents, message) => expect(faultOf(contents)).toContain(message));
});

test('whatever is done to a file, it is read or has a fault', () => {
  const samples = [
    pcap(PACKETS),
    pcapng(PACKETS),
    gzipSync(TABLE),
    TABLE,
    DRAMSIM3,
    '1\t0\t3\t64\n',
    '3 64 128\n',
    'time,src,dst\n1,::1,a\n',
  ];
  const edit = fc.tuple(fc.nat(400), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\0\n",;.e-09x\x7f'))));
  fc.assert(
    fc.property(fc.constantFrom(...samples), fc.array(edit, { maxLength: 6 }), fc.nat(800), (sample, edits, length) => {
      const bytes = Buffer.from(sample);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      const cut = bytes.subarray(0, length);
      const fault = faultOf(cut);
      if (fault) return void expect(fault).toMatch(/^x(, line \d+|, offset \d+)?: [^\n]+$/);
      const { content } = traceFile.survey(sourceOf(cut), Infinity);
      expect(JSON.parse(JSON.stringify(content))).toEqual(content);
      expect(content.count).toBeGreaterThan(0);
    }),
    { numRuns: 100 * Number(process.env.CROSSPOINT_FUZZ ?? 15) },
  );
});
