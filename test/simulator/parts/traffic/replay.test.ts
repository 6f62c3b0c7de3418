import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Analysis } from '../../../../language/check/analysis.js';
import { Analyses } from '../../../../language/editor/analyses.js';
import { choicesAt } from '../../../../language/editor/choices.js';
import { Program } from '../../../../language/evaluation/program.js';
import { analyse } from '../../../../language/files/inputs.js';
import { check, DataFileError } from '../../../../language/library.js';
import { kindsOf } from '../../../../simulator/catalogue.js';
import { memoryRole } from '../../../../simulator/parts/memory/role.js';
import { MOST_WAITING } from '../../../../simulator/parts/switch/replay-links.js';
import { runPoint } from '../../../../simulator/run/point.js';
import { expectWithin, lab } from '../../../support/designs.js';
import { beside, findingsWith, pcap, pcapng, replayed, replayOn } from '../../../support/traces.js';

const SLOT = 51.2e-9;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const PAIRS = 'for i in 0..3 { for j in 0..3 { group P[i][j] { from = i; to = j } } }';
const IDEAL = lab(4, 'output_queued');
const NETWORK = `${IDEAL.replace('Lab', 'Chip')}network Net {
  node X { switch = Chip }; node Y { switch = Chip }
  link L { from = X.egress[0]; to = Y.ingress[0] }
  for i in 1..2 { circuit C[i] { from = X.ingress[i]; to = Y.egress[i] } }
}`;

/** The bytes that each group or circuit carried, for those that carried any. */
function bytesOf({ metrics, run }) {
  const rates = Object.entries(metrics).filter(([key, { value }]) => key.endsWith('.rate') && value > 0);
  return Object.fromEntries(rates.map(([key, { value }]) => [key.slice(0, -5), Math.round((value * run.length) / 8)]));
}

describe('on a switch', () => {
  test('without run it has no warm-up, and ends when the last cell has left', async () => {
    const trace = `slot,from,to\n${times(4, (port) => `100,${port},0`).join('\n')}`;
    const { value, run, expectations } = await replayed(
      trace,
      replayOn(IDEAL, '', 'expect Trace.packets == 4 packets; expect Trace.bits == 256 B'),
    );
    expect(run).toMatchObject({ warmup: 0, length: 104 * SLOT, account: { offered: 4, delivered: 4, inFlight: 0 } });
    expect(value('Lab.delay') / SLOT).toBeCloseTo((0 + 1 + 2 + 3) / 4, 9);
    expect(expectations.map(({ holds }) => holds)).toEqual([true, true]);
  });

  test('every packet and bit of a capture arrives, whatever their order and spacing', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(
          fc.record({
            ns: fc.oneof(fc.nat(3000), fc.nat(2e9)),
            bytes: fc.integer({ min: 1, max: 3000 }),
            port: fc.nat(9),
          }),
          { minLength: 1, maxLength: 30 },
        ),
        fc.constantFrom(
          lab(4, 'crossbar', PAIRS),
          lab(4, 'shared_memory', PAIRS).replace('10 Gbps', '[10 Gbps, 1 Gbps, 3 Gbps, 10 Gbps]'),
          NETWORK,
        ),
        async (packets, design) => {
          const point = await replayed(pcap(packets), replayOn(design));
          const bytes = packets.reduce((total, packet) => total + packet.bytes, 0);
          expect([point.value('Trace.packets'), point.value('Trace.bits')]).toEqual([packets.length, 8 * bytes]);
          expect(Object.values(bytesOf(point)).reduce((total, each) => total + each)).toBe(bytes);
        },
      ),
      { numRuns: 12 },
    ));

  test('packets that are due together take turns on their link, with other traffic too', async () => {
    const trace = 'slot,from,to,size\n0,0,1,640\n0,0,2,640\n0,0,3,640';
    expect((await replayed(trace, replayOn(IDEAL))).value('Trace.wait') / SLOT).toBeCloseTo((0 + 10 + 20) / 3, 9);
    const busy = `slot,from,to\n${times(500, (index) => `${index},0,1`).join('\n')}`;
    const { run } = await replayed(
      busy,
      replayOn(IDEAL, '', 'traffic Other: constant { load = 100%; from = 0; to = 2 }'),
    );
    expect(run.account.delivered).toBeGreaterThanOrEqual(998);
    expect(Math.round(run.length / SLOT)).toBe(run.account.delivered);
  });

  test.each(['crossbar', 'multicast_crossbar', 'atlas { clock = 1 GHz }'])(
    '%s delivers a copy of each cell for each bit of a mask',
    async (fabric) => {
      const point = await replayed('0\t0\t6\t128\n40\t1\t8\t64\n', replayOn(lab(4, fabric, PAIRS)));
      expect(bytesOf(point)).toEqual({ 'P[0][1]': 128, 'P[0][2]': 128, 'P[1][3]': 64 });
      expect([point.value('Trace.packets'), point.value('Trace.bits')]).toEqual([2, 8 * 192]);
    },
  );

  const flows = pcap(times(1600, (port) => ({ ns: 1e6 * port, bytes: 100, port })));

  test('the flow hash spreads flows over all port pairs, and keeps each on one', async () => {
    const shares = Object.values(bytesOf(await replayed(flows, replayOn(lab(4, 'output_queued', PAIRS)))));
    expect(shares).toHaveLength(16);
    // Four standard deviations of a binomial count with a mean of 100.
    for (const bytes of shares) expectWithin(bytes, 100 * 100, 0.39);
    const byAddress = await replayed(flows, replayOn(lab(4, 'output_queued', PAIRS), 'map = address'));
    expect(Object.values(bytesOf(byAddress))).toEqual([160_000]);
  });

  test('the longest prefix chooses a port or a group, and other addresses go where there is none', async () => {
    const trace = pcap([
      { ns: 0, bytes: 100, source: '10.1.0.1', destination: '10.2.0.1' },
      { ns: 0, bytes: 200, source: '10.2.0.1', destination: '172.16.0.9' },
      { ns: 0, bytes: 400, source: '8.8.8.8', destination: '10.1.255.255' },
    ]);
    const run = async (options, design = lab(4, 'output_queued', PAIRS)) =>
      bytesOf(await replayed(trace, replayOn(design, options)));
    expect(await run('addresses = ["10.0.0.0/8", "10.1.0.0/16", "172.16.0.9"]')).toEqual({
      'P[1][0]': 100,
      'P[0][2]': 200,
      'P[3][1]': 400,
    });
    expect(await run('group = [P[2][2], P[3][0]]; addresses = ["10.1.0.0/16", "10.2.0.0/16"]')).toEqual({
      'P[2][2]': 500,
      'P[3][0]': 200,
    });
    expect(await run('addresses = ["10.2.0.0/16", "0.0.0.0/0"]', NETWORK)).toEqual({ 'C[1]': 200, 'C[2]': 500 });
    expect(await run('from = 3; to = 2')).toEqual({ 'P[3][2]': 700 });
  });

  test.each([
    ['load = 5%', flows, 0.05],
    ['rate = 1 Gbps; from = 0..1', flows, 0.05],
    ['load = 2%', pcapng(times(1600, (port) => ({ bytes: 100, port }))), 0.02],
  ])('%s scales time', async (options, trace, offered) => {
    // The run lacks the gap after the last packet.
    expectWithin((await replayed(trace, replayOn(IDEAL, options))).value('Lab.offered'), offered, 1 / 1000);
  });

  test('start, stop, time_unit and run', async () => {
    const trace = 'time,from,to\n1,0,0\n2,0,0\n3,0,0';
    const shifted = await replayed(trace, replayOn(IDEAL, 'time_unit = 1 ms; start = 5 ms'));
    expectWithin(shifted.run.length, 7e-3, 1e-5);
    expect((await replayed(trace, replayOn(IDEAL, 'stop = 2 s'))).value('Trace.packets')).toBe(2);
    const { value, notes } = await replayed(trace, replayOn(IDEAL, '', 'run = 1.5 s'));
    expect([value('Trace.packets'), ...notes]).toEqual([
      2,
      'The run ended after 2 of the 3 packets in trace.',
      'trace has no column size, so each packet is one cell.',
    ]);
  });

  test('a scheduler that waits for a second cell keeps the first through the gap, and a note says so', async () => {
    const trace = 'time,from,to,size\n0,0,0,64\n10,0,0,64';
    const [waits, serves] = ['wait', 'last'].map((option) =>
      replayOn(lab(2, `crossbar { speedup = 2; scheduler = hsa { short_queues = ${option} } }`)),
    );
    const notes = async (text) => (await check(beside(trace, text))).files[0].notes.map(({ rule }) => rule);
    expect([await notes(waits), await notes(serves)]).toEqual([['replay_strands_cells'], []]);
    expectWithin((await replayed(trace, waits)).value('Lab.delay'), 5, 1e-6);
    expect((await replayed(trace, serves)).value('Lab.delay')).toBe(0);
  });

  test('a link that falls far behind holds the reading up, and loses nothing', async () => {
    const { value, notes, history } = await replayed(
      `slot,from,to,size\n${'0,0,0,1\n'.repeat(MOST_WAITING + 1)}`,
      replayOn(IDEAL),
    );
    expect(value('Trace.packets')).toBe(MOST_WAITING + 1);
    expect(notes).toContainEqual(expect.stringContaining('An ingress link fell so far behind'));
    // The history goes on through the drain.
    expect(history.times.filter((time) => time > 100 * SLOT).length).toBeGreaterThan(20);
  });

  test('a source and a group may have one name', async () => {
    const design = lab(4, 'output_queued', 'group Trace { from = 0; to = 0 }');
    const { value, expectations } = await replayed(
      'slot,from,to\n0,0,0',
      replayOn(design, '', 'expect Trace.packets == 1; expect Trace.loss == 0'),
    );
    expect([value('E.Trace.packets'), value('Trace.loss'), ...expectations.map(({ holds }) => holds)]).toEqual([
      1,
      0,
      true,
      true,
    ]);
  });
});

describe('on a memory', () => {
  test.each([...kindsOf(memoryRole).map(({ name }) => name), 'dram { preset = ddr4 }'])(
    '%s takes every request of a flood, and idles through an hour',
    async (memory) => {
      const trace = `${times(300, (index) => `0x${(4160 * index).toString(16)} ${index % 3 ? 'READ' : 'WRITE'} 0`).join('\n')}\n0x0 READ 3600`;
      const { value, run } = await replayed(trace, replayOn(`memory Alone: ${memory}`, 'time_unit = 1 s'));
      expect([value('Trace.requests'), value('Alone.loss'), run.account.delivered]).toEqual([301, 0, 301]);
      expect(value('Trace.wait')).toBeGreaterThan(0);
      expectWithin(run.length, 3600, 1e-8);
    },
  );

  test('stamps count its cycles, and a trace without them comes at its nominal rate', async () => {
    const sram = 'memory Alone: sram { clock = 500 MHz; latency = 2 ns }';
    expectWithin((await replayed('0x0 READ 998', replayOn(sram))).run.length, 2e-6, 1e-9);
    expectWithin((await replayed('0x0 R\n'.repeat(999), replayOn(sram))).run.length, 2e-6, 1e-9);
  });

  test('byte addresses keep their rows', async () => {
    const hits = async (stride) =>
      (
        await replayed(
          times(200, (index) => `LD ${stride * index}`).join('\n'),
          replayOn('memory Alone: dram { preset = ddr4 }'),
        )
      ).value('Alone.row_hits');
    expect(await hits(64)).toBeGreaterThan(0.9);
    expect(await hits(2 ** 20)).toBe(0);
  });
});

describe('findings', () => {
  const TO_PORT_3 = 'slot,from,to\n0,0,0\n1,0,3';
  const CAPTURE = pcap([{ ns: 0, bytes: 64 }]);
  const found = async (trace, design, options) =>
    (await findingsWith(trace, replayOn(design, options)))
      .filter(({ malformed }) => malformed)
      .map(({ rule, message }) => [rule, message]);

  test.each([
    [TO_PORT_3, IDEAL, ''],
    [TO_PORT_3, lab(3, 'output_queued'), 'to = 0'],
    [TO_PORT_3, NETWORK, ''],
    ['1\t0\t8\t64', IDEAL, ''],
    ['0.5\t0\t8\t64', IDEAL, 'time_unit = 1 us'],
    [CAPTURE, lab(2, 'output_queued'), 'addresses = ["10.0.0.0/32", "2001:db8::/128"]'],
  ])('none in case %#', async (...parameters) => expect(await found(...parameters)).toEqual([]));

  test.each([
    [TO_PORT_3, lab(3, 'output_queued'), '', 'trace_misfit', 'trace, line 3: there is no port 3: Lab has ports 0..2'],
    ['1\t0\t17\t64', IDEAL, '', 'trace_misfit', 'trace, line 1: there is no port 4'],
    ['1\t0\t3\t64', NETWORK, '', 'trace_misfit', 'multicast masks, which cannot hold on a network'],
    ['0.5\t0\t8\t64', IDEAL, '', 'trace_misfit', 'trace, line 1: the time has a fraction'],
    ['0x0 R', IDEAL, '', 'trace_misfit', 'this is a Ramulator memory trace, and Lab takes a capture'],
    [
      CAPTURE,
      'memory Alone: dram',
      '',
      'trace_misfit',
      'this is a pcap capture, and Alone takes a DRAMsim3 or Ramulator trace',
    ],
    [CAPTURE, 'manager Alone: muqpro', '', 'trace_misfit', 'Alone alone takes no replay'],
    [CAPTURE, IDEAL, 'load = 1; rate = 1 Gbps', 'traffic_misfit', 'rate and load are both given'],
    [CAPTURE, IDEAL, 'addresses = "10.0.0.0/33"', 'traffic_misfit', '"10.0.0.0/33" is no IP prefix'],
    [CAPTURE, lab(2, 'output_queued'), 'addresses = ["::1", "::2", "::3"]', 'traffic_misfit', '3 prefixes for 2 ports'],
    [CAPTURE, NETWORK, 'from = 0', 'traffic_misfit', 'does not apply on a network'],
    [CAPTURE, IDEAL, 'from = 4', 'no_such_port', 'there is no port 4'],
    ['time,from,to\n0,0,0\n1e9,0,0', IDEAL, '', 'run_length', 'beyond the limit'],
    [CAPTURE.subarray(0, 50), IDEAL, '', 'file_malformed', 'trace, offset 24: the file is cut short'],
  ])('case %#', async (trace, design, options, rule, message) =>
    expect(await found(trace, design, options)).toEqual([[rule, expect.stringContaining(message)]]),
  );
});

test('the editor shows the fault of a file until it is mended, and offers the metrics of its source', () => {
  const { path, text } = beside('slot,from,to\n0,0', replayOn(IDEAL, '', 'expect Trace.packets > 0'));
  const [editor, uri] = [new Analyses(), pathToFileURL(path).href];
  writeFileSync(path, text);
  expect(editor.of(uri).diagnostics).toMatchObject([
    { rule: 'file_malformed', message: expect.stringMatching(/^trace, line 2: to is/) },
  ]);
  writeFileSync(join(dirname(path), 'trace'), 'slot,from,to\n0,0,0');
  expect(editor.of(uri).diagnostics).toEqual([]);
  const { choices } = choicesAt(editor.fileOf(uri), text, text.indexOf('packets >'), editor);
  expect(choices.map(({ label }) => label)).toEqual(expect.arrayContaining(['packets', 'bits']));
});

describe('a file that the check has not seen whole', () => {
  function sampled(trace) {
    const { path, text } = beside(trace, replayOn(IDEAL));
    const editor = Object.assign(new Analyses(), { mostSurveyedBytes: 0 });
    const { design, diagnostics } = new Analysis(new Program(editor.parse(pathToFileURL(path).href, text), editor));
    expect(diagnostics).toEqual([]);
    return JSON.parse(JSON.stringify(design.experiments[0].points[0]));
  }

  test('runs to its end', () =>
    expect(runPoint(sampled('slot,from,to\n0,0,0\n900,3,3')).metrics['Trace.packets'].value).toBe(2));

  test.each([
    ['1,0,x', 'trace, line 3: to is the number of a port, from 0; found "x"'],
    ['1,0,9', 'trace, line 3: there is no port 9: Lab has ports 0..3'],
  ])('is refused before the run if it goes on with %s', (row, message) =>
    expect(() => runPoint(sampled(`slot,from,to\n0,0,0\n${row}`))).toThrow(new DataFileError(message)),
  );

  test.each(['0,0,9\n1,0,0', '0,0,0', '0,0,0\n1,0,0\n2,0,0'])('is refused if it has changed to %j', (rows) => {
    const input = beside('slot,from,to\n0,0,0\n1,0,0', replayOn(IDEAL));
    const [{ design }] = analyse([input]);
    writeFileSync(join(dirname(input.path), 'trace'), `slot,from,to\n${rows}`);
    expect(() => runPoint(design.experiments[0].points[0])).toThrow('trace: the file has changed');
  });
});
