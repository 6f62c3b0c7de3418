import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Analysis } from '../../language/check/analysis.js';
import { checkReport } from '../../language/check/report.js';
import { Program } from '../../language/evaluation/program.js';
import { decodeText } from '../../language/files/read-text.js';
import { SourceFile } from '../../language/syntax/source-file.js';
import { cellsOf } from '../../simulator/files/cells.js';

const numRuns = Number(process.env.CROSSPOINT_FUZZ ?? 80);

const SOUND = {
  'main.switch': `let N = 2 /* ports */
sla Gold { guarantee = 1 Gbps / N }
switch Lab {
  ports = N; rate = 10 Gbps; groups = "groups.csv"
  fabric = crossbar { speedup = 2; scheduler = hsa { allocator = baa } }
  for i in 0..N - 1 { group G[i] { from = i; to = mod(i + 1, N); class = 1 } }
}
experiment E on Lab {
  traffic A: poisson { load = 10%; size = histogram { file = "sizes.tsv" }; pattern = matrix { file = "matrix.csv" } }
  traffic B: flows { rate = 1 Mbps; group = [Acme_Co, G]; size = cdf { file = "flows.cdf" } }
  set Acme_Co.sla.weight = 2; sweep A.load in [0.1, 0.2]
  run = 1_000 slots; expect Lab.groups.loss == 0 within 1e-3
}`,
  'groups.csv': 'Name;From;To;Guarantee (Mbps);Max delay;sla\r\n"Acme; Co";0-1;1;2,5;900 µs;\r\nB;0;0;;;Gold\r\n',
  'sizes.tsv': 'size\tcount\n64\t7\n1500 B\t1.5\n',
  'flows.cdf': '0 0\n1e+03 0.5\n20000 1',
  'matrix.csv': 'Gbps,0,1\n0,1,2.5\n1,0,3\n',
};

const SCRAPS = [
  ...'"\n\r\t,;.-#{}[]()=*/%\0\u00a0\ufeff\ud800é09 ',
  ...[
    '..',
    '/*',
    '1e999',
    '1e-999',
    '99999999999',
    '1,000',
    'GBps',
    '__proto__',
    'constructor',
    'groups',
    'Lab',
    'for',
    '""',
  ],
];

/** Each edit replaces a few characters by a scrap or by another piece of the text, or cuts the text short. */
const damaged = (text) =>
  fc
    .array(
      fc.tuple(
        fc.noBias(fc.nat(text.length)),
        fc.nat(6),
        fc.oneof(fc.constantFrom('', null, ...SCRAPS), fc.nat(text.length)),
      ),
      {
        minLength: 1,
        maxLength: 3,
      },
    )
    .map((edits) =>
      edits.reduce((now, [at, length, piece]) => {
        const inserted = typeof piece === 'number' ? text.slice(piece, piece + 12) : piece;
        return now.slice(0, at) + (piece === null ? '' : inserted + now.slice(at + length));
      }, text),
    );

function analysed(changed) {
  const files = { ...SOUND, ...changed };
  const read = (name) => (Object.hasOwn(files, name) ? files[name] : expect.unreachable('there is no such file'));
  return new Analysis(
    new Program(new SourceFile('main.switch', files['main.switch']), { resolve: (_, name) => name, read }),
  );
}

function expectOrderly(analysis) {
  checkReport([analysis]);
  for (const { file, span, message } of analysis.diagnostics) {
    expect(0 <= span.start && span.start <= span.end && span.end <= file.text.length, message).toBe(true);
    expect(message).not.toMatch(/undefined|NaN|\[object/);
  }
  JSON.stringify(analysis.design, (key, value) => {
    if (typeof value === 'number' && !Number.isFinite(value)) expect.unreachable(`${key} is ${value}`);
    return value;
  });
}

test('the files that are damaged below start out sound', () => {
  expect(analysed({}).diagnostics.map(({ message }) => message)).toEqual([]);
});

test.each(Object.keys(SOUND))('a damaged %s gives a design or findings, and nothing else', (name) => {
  fc.assert(
    fc.property(damaged(SOUND[name]), (text) => expectOrderly(analysed({ [name]: text }))),
    { numRuns },
  );
});

test('so do any bytes', () => {
  const bytes = fc.uint8Array({ min: 1, maxLength: 60 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(SOUND)), bytes, (name, content) =>
      expectOrderly(analysed({ [name]: decodeText(content) })),
    ),
    { numRuns },
  );
});

test('cells come back as they were quoted', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a",;\t\n ') }).map((text) => text.trim());
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1 }), fc.constantFrom(',', ';', '\t'), (cells, delimiter) => {
      const row = cells.map((text) => (/\W/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)).join(delimiter);
      expect(cellsOf(row, delimiter)).toEqual(cells);
    }),
  );
});
