import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analysisOf, lab, point } from '../support/designs.js';

const folder = process.env.CROSSPOINT_DATA;
const replay = (name, subject) =>
  `experiment E on ${subject} { traffic T: replay { file = "${resolve(folder, name).replaceAll('\\', '/')}" } }`;

describe.skipIf(!folder)('real files', () => {
  // As capinfos and tshark 4.0.17 count them: packets, bytes on the wire, and the seconds from the first to the last.
  test.each([
    ['DnsPackets.pcap', 464, 57_942, 1277.62232],
    ['VlanPackets.pcap', 26, 4686, 35.403661],
    ['many_interfaces-1.pcapng', 64, 15_954, 2.590777],
    ['microsecs_big_endian.pcap', 13, 10_356, 4.009489],
    ['nanosecs.pcap', 2, 32, 0.000000766],
    ['nanosecs_big_endian.pcap', 10, 2198, 0.000804603],
    ['one_tcp_stream.pcap', 36, 27_296, 15.660456],
    ['test008-be.pcapng', 4, 1312, 0.000003],
    ['test016-le.pcapng', 4, 1312, 0.002],
    ['web-headers.pcap', 4631, 3_738_523, 15.64576],
  ])('%s has %d packets of %d bytes in %d s', async (name, packets, bytes, seconds) => {
    const text = lab(4, 'crossbar') + replay(`captures/${name}`, 'Lab');
    const { value, run } = await point(text);
    expect([value('T.packets'), value('T.bits')]).toEqual([packets, 8 * bytes]);
    expect(run.account).toMatchObject({ delivered: run.account.offered, inFlight: 0 });
    const { times } = analysisOf(text).design.experiments[0].points[0].experiment.members[0].values.file.content;
    expect(times.last - times.first).toBeCloseTo(seconds, 10);
  });

  test("DRAMsim3's example trace has 10,000 requests, the last in cycle 2,800,240", async () => {
    const { value, run } = await point(`memory M: sram { clock = 1 GHz }\n${replay('dram/example-10k.trace', 'M')}`);
    expect([value('T.requests'), run.account.delivered]).toEqual([10_000, 10_000]);
    expect(Math.round(run.length * 1e9)).toBe(2_800_240 + 4 + 1);
  });
});
