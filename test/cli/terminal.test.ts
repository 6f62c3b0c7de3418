import { Writable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { findingsFor, resultsFor } from '../../cli/findings.js';
import { ProgressBar } from '../../cli/progress.js';
import { Channel } from '../../cli/terminal.js';
import { checkReport, findingsText } from '../../language/check/report.js';
import { designFindings } from '../../language/ci/findings.js';
import { analyse } from '../../language/files/inputs.js';

function screen(isTTY, environment = {}, failure = undefined) {
  const written = [];
  const stream = new Writable({
    write(chunk, _, done) {
      written.push(String(chunk));
      done(failure);
    },
  });
  return { written, channel: new Channel(Object.assign(stream, { isTTY, columns: 60 }), environment) };
}

const memory = (before = '', after = '') => `${before}memory M: sram { latency = 5 }${after}`;

function shown({ channel }, text, path = 'a.switch') {
  const analyses = analyse([{ path, text }]);
  return findingsFor(channel, designFindings(checkReport(analyses)), analyses);
}

/** What stands above the carets. */
function underlined(text) {
  const [, source, carets] = text.split('\n');
  expect(stringWidth(source)).toBeLessThan(60);
  const columns = [...source].flatMap((character) => [character, ''].slice(0, stringWidth(character)));
  return columns.filter((_, column) => carets[column] === '^').join('');
}

describe('findings', () => {
  test('are plain in a pipe, and on a terminal have their line, in colour unless that is refused', () => {
    expect(shown(screen(false), memory())).toBe(
      findingsText(checkReport(analyse([{ path: 'a.switch', text: memory() }]))),
    );
    const coloured = shown(screen(true), memory());
    expect(coloured).toContain('\u001b[31m');
    for (const environment of [{ NO_COLOR: '1' }, { TERM: 'dumb' }])
      expect(shown(screen(true, environment), memory())).toBe(stripVTControlCharacters(coloured));
    expect(shown(screen(true, { NO_COLOR: '' }), memory())).toBe(coloured);
  });

  test.each([
    ['a short line', memory()],
    ['tabs and wide letters', memory('\t/* 交换 🚦 */\t')],
    ['a long line', memory(`/* ${'x'.repeat(500)} */ `, ` // ${'y'.repeat(500)}`)],
    ['control characters', memory('/* \u001b[2J\u202e */ ')],
  ])('underline the right place in %s', (_, text) => {
    const output = shown(screen(true, { NO_COLOR: '1' }), text);
    expect(underlined(output)).toBe('5');
    expect(output.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test('a file name can neither add a line nor be a command', () => {
    expect(shown(screen(false), memory(), '::error::a\n##[b].switch')).toMatch(/^: :error::a\\u000a# #\[b\].switch:1:/);
  });
});

test('verdicts are coloured on a terminal only', () => {
  const text = 'a.switch:1: Trial\n  ✓ one\n  ✗ two\n';
  expect(resultsFor(screen(false).channel, text)).toBe(text);
  const coloured = resultsFor(screen(true).channel, text);
  expect([stripVTControlCharacters(coloured), coloured]).toEqual([text, expect.stringMatching(/\[32m.*✓.*\[31m.*✗/s)]);
});

describe('progress', () => {
  function after(isTTY, ...times) {
    const { channel, written } = screen(isTTY, { NO_COLOR: '1' });
    let now = 0;
    const bar = new ProgressBar(channel, () => now);
    for (now of times) bar.show({ experiment: 'Flood'.repeat(isTTY ? 20 : 1), point: 2, points: 4, done: 0.25 });
    bar.clear();
    return written;
  }

  test('a short run shows nothing', () => {
    expect([after(true, 100, 499), after(false, 9999)]).toEqual([[], []]);
  });

  test('a terminal gets a bar that fits and is wiped', () => {
    const [bar, wipe] = after(true, 65_000);
    expect(bar).toMatch(/^\r█{5}░{15} 25% 1:05 Flood/);
    expect([stringWidth(bar), wipe]).toEqual([59, '\r\u001b[K']);
  });

  test('a log gets a line now and then', () => {
    expect(after(false, 10_000, 15_000, 20_000)).toEqual([
      '25% 0:10 Flood, point 2 of 4\n',
      '25% 0:20 Flood, point 2 of 4\n',
    ]);
  });
});

test('a reader that has left is no error, and a full disk is one', async () => {
  const flushed = (code) => {
    const { channel } = screen(false, {}, Object.assign(new Error(code), { code }));
    channel.print('results');
    return channel.flush();
  };
  expect(await flushed('EPIPE')).toBe(false);
  await expect(flushed('ENOSPC')).rejects.toThrow('cannot write the results: the disk is full');
});
