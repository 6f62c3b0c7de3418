import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileFault } from '../../../../simulator/description/data-file.js';
import { readConfig } from '../../../../simulator/parts/memory/dram/device/config.js';
import { presetText } from '../../../../simulator/parts/memory/dram/device/presets.js';
import { finding, reportOf } from '../../../support/designs.js';
import { configured, DeviceRig, ini, SECTIONS } from '../../../support/dram-devices.js';

const CLEAN = ini();
const deviceOf = (changes) => readConfig(ini(changes)).device;

function faultOf(text) {
  try {
    readConfig(text);
  } catch (error) {
    if (error instanceof FileFault) return error.in('part.ini');
    throw error;
  }
}

describe('what a configuration means', () => {
  test('ranks follow from channel_size, and refreshes are staggered over them', () => {
    expect(deviceOf({ channel_size: 32 })).toMatchObject({
      ...{ ranks: 4, columns: 16, width: 512, period: 1e-9 },
      refresh: { scope: 'rank', interval: 1000, duration: 100 },
    });
  });

  test('GDDR counts columns in bursts and HBM in pairs of transfers', () => {
    expect(deviceOf({ protocol: 'GDDR5' })).toMatchObject({ columns: 128, timing: { burst: 2 }, dualCommand: false });
    expect(deviceOf({ protocol: 'HBM' })).toMatchObject({ columns: 32, timing: { burst: 4 }, dualCommand: true });
  });

  test("a cube's burst follows from its block, and its links are remarked on", () => {
    const { device, unmodelled } = readConfig(
      `[hmc]\nnum_links = 2\nblock_size = 16\n${ini({ protocol: 'HMC', BL: undefined })}`,
    );
    expect(device.timing.burst).toBe(8);
    expect(unmodelled).toEqual([{ line: 2, message: expect.stringContaining('num_links has no effect') }]);
  });

  test('without bank groups the short timings hold throughout', () => {
    expect(deviceOf({ bankgroup_enable: 'False', tRTP: undefined, tRTP_S: 2, tRTP_L: 3 })).toMatchObject({
      ...{ bankGroups: 1, banksPerGroup: 8 },
      timing: { tCCD_L: 4, tWTR_L: 3, tRRD_L: 4, tRTP: 2 },
    });
  });

  test('REFI stands for tREFI', () => {
    expect(readConfig(ini({ tREFI: undefined, REFI: 4000 }))).toEqual(readConfig(CLEAN));
  });

  test.each(['ddr4', 'ddr5', 'hbm2'])('the preset %s leaves nothing to a default', (preset) => {
    expect(readConfig(presetText(preset))).toMatchObject({ assumed: [], unmodelled: [], resized: undefined });
  });
});

describe('files as people save them', () => {
  const accented = `; modèle à 1 µs\n${CLEAN}`;
  const utf16 = Buffer.from(`\ufeff${accented}`, 'utf16le');
  const figuresOf = (contents) => {
    const { figures, diagnostics } = reportOf(`memory M: ${configured(contents)}`);
    return { figures, diagnostics };
  };

  test.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['Windows-1252', Buffer.from(accented.replaceAll(' = ', '\u00a0=\u00a0'), 'latin1')],
  ])('%s', (_, contents) => {
    expect(figuresOf(contents)).toEqual({ figures: figuresOf(CLEAN).figures, diagnostics: [] });
  });

  test.each([
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['tabs', CLEAN.replaceAll(' ', '\t').replaceAll('\n', '\t\n\t')],
    ['no-break spaces', CLEAN.replaceAll(' ', '\u00a0').replaceAll('\n', '\u202f\n')],
    ['comments', `# a part\n${CLEAN.replaceAll('\n', '; see [3] = p. 4\n\n')}`],
    ['upper case', CLEAN.toUpperCase()],
    ['lower case', CLEAN.toLowerCase()],
    ['colons', CLEAN.replaceAll(' =', ':')],
    ['no last line break', CLEAN.trimEnd()],
    ['sections on power and output', `${CLEAN}[power]\nVDD = 1.2\n[other]\noutput_level = 1`],
  ])('%s', (_, text) => {
    expect(readConfig(text)).toEqual(readConfig(CLEAN));
  });
});

describe('a wrong file', () => {
  test.each([
    ['', 'line 1: the file ends without protocol: expected "protocol = …" in the section [dram_structure]'],
    [CLEAN.slice(0, CLEAN.indexOf('tRP')), 'line 13: the file ends without tRP'],
    [CLEAN.slice(0, CLEAN.indexOf('tRP') + 2), 'line 14: expected "[section]" or "key = value", but found "tR"'],
    [CLEAN.slice(0, CLEAN.indexOf('tRP') + 5), 'line 14: tRP has no value: expected a whole number from 1 to 100_000'],
    ['0x1f00 READ 30', 'line 1: expected "[section]" or "key = value"'],
    ['NUM_BANKS=8', 'line 1: expected a section such as [dram_structure] before NUM_BANKS'],
    [ini({ tCK: '0,63' }), 'line 10: tCK is "0,63": expected nanoseconds from 0.01 to 1000, with a decimal point'],
    [ini({ tRP: '13.75' }), 'tRP is "13.75": expected a whole number'],
    [ini({ tRFC: '1,000' }), 'tRFC is "1,000": expected a whole number'],
    [ini({ protocol: 'SDR' }), 'line 2: protocol is "SDR": expected DDR3, DDR4'],
    [ini({ address_mapping: 'rorochbabgco' }), 'expected each of ch, ra, bg, ba, ro and co once'],
    [ini({ unified_queue: 'constructor' }), 'expected true or false'],
    [ini({ BL: 7 }), 'expected a multiple of 2'],
    [ini({ columns: 100 }), 'expected a multiple of the 8 in one burst'],
    [ini({ bus_width: 60 }), 'expected a multiple of the device_width of 8'],
    [`${CLEAN}tRP = 13`, 'line 36: tRP is in the section "system": expected it in [timing]'],
    [`${CLEAN}channels = 2`, 'line 36: channels already has another value in line 28'],
  ])('%#: %s', (text, message) => {
    expect(faultOf(text)).toContain(message);
  });

  test('is a finding with its name', () => {
    const { message } = finding(`memory M: ${configured(ini({ CL: 'fast' }))}`, 'file_malformed');
    expect(message).toMatch(/part\.ini, line 11: CL is "fast": expected/);
  });

  test.each([
    [{ channels: 128 }, { channels: 129 }, 'from 1 to 128'],
    [{ channel_size: 135 }, { channel_size: 136 }, 'at most 16 ranks'],
    [{ bankgroups: 8, banks_per_group: 128 }, { bankgroups: 8, banks_per_group: 129 }, 'at most 1_024'],
    [{ cmd_queue_size: 1024 }, { cmd_queue_size: 1025 }, 'from 1 to 1_024'],
    [{ tFAW: 100_000 }, { tFAW: 100_001 }, 'from 0 to 100_000'],
    [{ tREFI: 171 }, { tREFI: 170 }, 'at least 171 cycles, or refresh would leave no time'],
  ])('%j is within a limit, and %j is beyond it', (within, beyond, message) => {
    expect(faultOf(ini(within))).toBeUndefined();
    expect(faultOf(ini(beyond))).toContain(message);
  });

  test('a file of more than 1 MiB is refused', () => {
    expect(faultOf(CLEAN + ' '.repeat(2 ** 20))).toContain('limit of 1 MiB');
  });
});

describe('fuzzing', () => {
  const numRuns = Number(process.env.CROSSPOINT_FUZZ ?? 300);
  const NONSENSE = /undefined|NaN|Infinity|\[object/;

  test('damaged text is read or refused with a line', () => {
    const damage = fc.tuple(fc.nat(CLEAN.length), fc.nat(12), fc.string({ unit: 'binary', maxLength: 4 }));
    const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 4 }), (cuts) => {
      const text = cuts.reduce((all, [at, length, added]) => all.slice(0, at) + added + all.slice(at + length), CLEAN);
      const fault = faultOf(text);
      if (fault) expect(fault).toMatch(/^part\.ini, line \d+: .*expected/s);
      expect(fault ?? JSON.stringify(readConfig(text))).not.toMatch(NONSENSE);
    });
    fc.assert(property, { numRuns });
  });

  test('a device with odd numbers is refused, or has a ceiling and serves its requests', () => {
    const keys = fc.constantFrom(...Object.values(SECTIONS).flatMap(Object.keys), 'AL', 'tRTRS', 'tPPD', 't32AW');
    const values = fc.constantFrom(0, 1, 2, 3, 16, 255, 1000, 100_000, 2 ** 24, 1e21, -1);
    const property = fc.property(fc.dictionary(keys, values, { maxKeys: 3 }), (changes) => {
      if (faultOf(ini(changes))) return;
      const rig = new DeviceRig(changes);
      for (let tag = 0; tag < 8; tag++) rig.memory.request(tag, tag * 100_003, tag % 2 === 0);
      rig.advanceTo(1e7);
      expect(rig.memory.held).toBe(0);
      expect(rig.model.ceiling).toBeGreaterThan(0);
      expect(rig.model.ceiling).toBeLessThanOrEqual(rig.model.nominalRate);
    });
    fc.assert(property, { numRuns });
  });
});
