import { describe, expect, test } from 'vitest';
import { showValue } from '../../language/evaluation/values.js';
import { analysisOf, figure, finding, findings, fixed, lab, reportOf, rulesOf, trial } from '../support/designs.js';

function valueOf(expression) {
  const { record, program, diagnostics } = analysisOf(`let X = ${expression}`);
  expect(diagnostics.map(({ message }) => message)).toEqual([]);
  return record.meanings.get(program.main.root.statements[0]).value;
}

const GROUPED = lab(4, 'crossbar', 'group Gold { from = 0; to = 1 }');

describe('expressions', () => {
  test.each([
    ['163.2 ns', 163.2e-9],
    ['1 ps', 1e-12],
    ['1 us', 1e-6],
    ['2 min', 120],
    ['1 h', 3600],
    ['1_000_000', 1e6],
    ['1e-3 s', 1e-3],
    ['10Gbps', 1e10],
    ['10 Gb/s', 1e10],
    ['1 Tbit/s', 1e12],
    ['1 kB', 8000],
    ['1 KiB', 8192],
    ['1 Kibit', 1024],
    ['1 GiB', 2 ** 33],
    ['1 Mbit', 1e6],
    ['1.5 GHz', 1.5e9],
    ['2 Mpps', 2e6],
    ['99.9%', 0.999],
    ['1 + 2 * 3', 7],
    ['2 ^ 3 ^ 2', 512],
    ['-2 ^ 2', -4],
    ['2 ^ -1', 0.5],
    ['10 - 2 - 3', 5],
    ['mod(-1, 8)', 7],
    ['floor(0.3 / 0.1)', 3],
    ['ceil(log2(17))', 5],
    ['sqrt(16)', 4],
    ['max(1, [5, 2])', 5],
  ])('%s is exactly %f', (expression, value) => {
    expect(valueOf(expression).value).toBe(value);
  });

  test.each([
    ['64 B / 10 Gbps', '51.2 ns'],
    ['10 Gbps * 100 ms', '125 MB'],
    ['100 cells * 64 B', '6.4 kB'],
    ['1000 cycles / 1 GHz', '1 µs'],
    ['1 Mpps * 64 B', '512 Mbps'],
    ['8 * 2 cells + 1 cells', '17 cells'],
    ['10 Gbps * 30%', '3 Gbps'],
    ['0.1..0.5 step 0.1', '[0.1, 0.2, 0.3, 0.4, 0.5]'],
    ['1 ms..2 ms step 400 us', '[1 ms, 1.4 ms, 1.8 ms]'],
    ['[0..2, 7]', '[0, 1, 2, 7]'],
    ['3..1 step -1', '[3, 2, 1]'],
    ['1..0', '[]'],
  ])('%s is %s', (expression, shown) => {
    expect(showValue(valueOf(expression))).toBe(shown);
  });

  test('a range holds the decimals that were meant', () => {
    expect(valueOf('0.1..0.9 step 0.1').items.map(({ value }) => value.value)).toEqual([
      0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9,
    ]);
  });

  test.each([
    ['1 Gbps + 1 ms', 'cannot add a bit rate (1 Gbps) and a time (1 ms)'],
    ['1 slots + 1 cells', 'cannot add'],
    ['2 cells * 1 Gbps', 'cannot multiply'],
    ['min(1 B, 2)', 'cannot compare'],
    ['1 / 0', 'divides by zero'],
    ['sqrt(-1)', 'no finite value'],
    ['2 ^ 1 s', 'an exponent is a plain number'],
    ['floor(1.5 ms)', 'cannot round a time'],
    ['mod(1)', 'takes 2 arguments'],
    ['0.1..0.9', 'needs a step'],
    ['1..2 step 0', 'never ends'],
    ['1e999', 'too large'],
  ])('%s is refused', (expression, words) => {
    expect(finding(`let X = ${expression}`, 'bad_arithmetic').message).toContain(words);
  });
});

describe('a slip names its cure', () => {
  test.each([
    ['unknown_property', lab(4, 'crossbar { speedpu = 2 }'), 'speedup = 2'],
    ['unknown_kind', lab(4, 'crossbar { scheduler = ilsip }'), 'scheduler = islip'],
    ['unknown_kind', lab(4, 'crossbar { queues = fifi }'), 'queues = fifo'],
    ['unknown_kind', 'fabric Core: crosbar', 'Core: crossbar'],
    ['unknown_kind', 'fabric Core { }', 'Core: crossbar {'],
    ['unknown_kind', 'sla A: gold { }', 'sla A { }'],
    ['unknown_role', 'memroy M: stacked_dram', 'memory M'],
    ['unknown_unit', 'sla A { guarantee = 1 Gpbs }', '1 Gbps'],
    ['unknown_unit', 'sla A { guarantee = 1 gbps }', '1 Gbps'],
    ['unknown_unit', 'sla A { guarantee = 1 GBps }', '1 Gbps'],
    ['unknown_unit', 'let X = 1 KB', '1 kB'],
    ['unknown_name', `fabric Core: crossbar\n${lab(4, 'Cor')}`, 'fabric = Core'],
    ['unknown_name', 'let Ports = 4; let X = Prots + 1', 'Ports + 1'],
    ['unknown_name', 'let X = flor(1.5)', 'floor(1.5)'],
    ['unknown_name', 'let X = 2 * cells', '2 * 1 cells'],
    ['unknown_name', GROUPED + trial('poisson { load = 1; group = Glod }', 100), 'group = Gold'],
    ['unknown_name', GROUPED + trial('poisson { load = 1 }', 100, 'sweep Laod.load in [0.5]'), 'sweep Load.load'],
    ['unknown_property', GROUPED + trial('poisson { load = 1 }', 100, 'expect Gold.rat > 0'), 'Gold.rate'],
    [
      'unknown_property',
      GROUPED + trial('poisson { load = 1 }', 100, 'set Lab.fabric.scheduler.iteration = 2'),
      'iterations = 2',
    ],
    ['unknown_rule', 'sla A { allow oversold_egres "why" }', 'allow oversold_egress'],
    ['missing_unit', 'sla A { guarantee = 8 }', '8 Gbps'],
    ['missing_unit', 'let N = 2; memory M: stacked_dram { capacity = 50 * N }', '(50 * N) * 1 requests'],
    ['out_of_range', 'sla A { max_loss = 5 }', 'max_loss = 5%'],
  ])('%s in %j', (rule, text, mended) => {
    expect(rulesOf(text)).toEqual([rule]);
    expect(fixed(text, rule)).toContain(mended);
    expect(findings(fixed(text, rule)).filter(({ malformed }) => malformed)).toEqual([]);
  });
});

test.each([
  ['wrong_type', 'sla A { guarantee = 1 ms }', 'guarantee is a bit rate, such as 10 Gbps; 1 ms is a time'],
  ['wrong_type', `sla A\n${lab(4, 'A')}`, '`A` is an SLA, not a fabric'],
  ['wrong_type', 'fabric F: crossbar\nexperiment E on F { traffic T: poisson { load = 1 } }', 'cannot run alone'],
  ['wrong_type', GROUPED + trial('poisson { load = 1 }', 100, 'expect Lab.delay < 1 Gbps'), 'delay is a time'],
  ['wrong_type', GROUPED + trial('poisson { load = 1 }', 100, 'sweep Load.load in 0.5'), 'a sweep runs over a list'],
  ['unknown_kind', lab(4, 'islip'), 'islip is a crossbar scheduler, not a fabric'],
  ['unknown_property', 'sla A { constructor = 1 }', 'sla has no property `constructor`'],
  ['unknown_property', lab(4, 'crossbar', 'delay = 1 ms'), 'delay is a metric of switch'],
  [
    'unknown_name',
    `${GROUPED} experiment A on Lab { traffic T: poisson { load = 1 } }\nexperiment B on Lab { set T.load = 0.5 }`,
    '`T` belongs to A',
  ],
  ['out_of_range', lab(0, 'crossbar'), 'ports must be from 1 to 4,096, not 0'],
  ['out_of_range', lab(2.5, 'crossbar'), 'ports is a whole number'],
  ['missing_property', 'switch A { ports = 2; fabric = crossbar }', 'A needs `rate`'],
  ['duplicate_name', 'sla A\nlet A = 1', 'already, on line 1'],
  ['duplicate_name', 'for i in 0..1 { sla A }', 'give it an index'],
  ['duplicate_property', 'sla A { weight = 1; weight = 2 }', 'already given'],
  ['circular_definition', 'let A = A + 1', 'in terms of itself'],
  ['circular_definition', 'sla A { weight = A.weight }', 'depends on itself'],
  ['misplaced_statement', 'group G { from = 0; to = 0 }', 'inside its switch'],
  ['misplaced_statement', 'sla A { expect A.weight > 1 }', 'inside an experiment'],
  [
    'unused_setting',
    `sla Spare\n${GROUPED}${trial('poisson { load = 1 }', 100, 'set Spare.weight = 2')}`,
    'changes nothing',
  ],
  ['unknown_rule', 'sla A { allow no_such_port "why" }', 'cannot be allowed'],
  ['syntax_error', 'let Sizes = [64,128, 1,024]', '1,024 is ambiguous'],
  ['limit_exceeded', 'for i in 0..1e9 { }', 'limit of 1,000,000 items in a list'],
  ['limit_exceeded', 'for i in 0..999 { for j in 0..999 { } }', 'limit of 250,000 rounds'],
  [
    'limit_exceeded',
    GROUPED + trial('poisson { load = 1 }', 100, 'sweep Trial.seed in 0..999; sweep Lab.ports in 4..99'),
    'limit of 10,000 points',
  ],
])('%s: %j', (rule, text, words) => {
  expect(findings(text)).toMatchObject([{ rule, malformed: true, message: expect.stringContaining(words) }]);
});

describe('the design', () => {
  const pointsOf = (text, set = []) => {
    const { design, diagnostics } = analysisOf(text, set);
    expect(diagnostics.filter(({ severity }) => severity === 'malformed').map(({ message }) => message)).toEqual([]);
    return design.experiments[0].points;
  };
  const experiment = (lines) => trial('poisson { load = 1 }', 100, lines);

  test('is plain JSON in base units, with its defaults', () => {
    const { design } = analysisOf(GROUPED + experiment('expect Lab.delay < 2 slots'));
    expect(JSON.parse(JSON.stringify(design))).toEqual(design);
    expect(design.parts[0].values).toMatchObject({
      rate: [1e10],
      cell: 512,
      fabric: { values: { speedup: 1, scheduler: { kind: 'islip' } } },
    });
  });

  test('names may be used before they are declared, and loops nest', () => {
    const design = `${lab('N', 'Core', 'for i in 0..N - 1 { for j in Ends { let To = j; group G[i][j] { from = i; to = To } } }')}
      fabric Core: crossbar; let N = 2; let Ends = 0..Lab.ports - 1`;
    expect(analysisOf(design).design.parts[0].members.map(({ name }) => name)).toEqual([
      'G[0][0]',
      'G[0][1]',
      'G[1][0]',
      'G[1][1]',
    ]);
  });

  test('a declaration wins over a kind of its name, and a group may share a name with its SLA', () => {
    const design = `scheduler islip: pim; sla Gold { weight = 3 }
      ${lab(4, 'crossbar { scheduler = islip }', 'group Gold { from = 0; to = 1; sla = Gold }')}
      ${trial('poisson { load = 1; group = Gold }', 100, 'set Gold.to = 2; set Gold.weight = 4; expect Gold.rate > 0')}`;
    const [{ subject }] = pointsOf(design);
    expect(subject.values.fabric.values.scheduler.kind).toBe('pim');
    expect(subject.members[0].values).toMatchObject({ to: 2, sla: { values: { weight: 4 } } });
  });

  test('setting a name changes all its uses, and a longer path only one', () => {
    const design = `sla S { weight = 1 }\n${lab(4, 'crossbar', 'for i in 0..2 { group G[i] { from = i; to = 3; sla = S } }')}`;
    const weights = (lines) =>
      pointsOf(design + experiment(lines))[0].subject.members.map(({ values }) => values.sla.values.weight);
    expect(weights('set S.weight = 2')).toEqual([2, 2, 2]);
    expect(weights('set G.sla.weight = 2; set Lab.G[1].sla.weight = 5')).toEqual([2, 5, 2]);
    expect(weights('for i in 0..2 { set G[i].sla.weight = i + 1 }')).toEqual([1, 2, 3]);
    expect(weights('set S.weight = S.weight * 3')).toEqual([3, 3, 3]);
  });

  test('a path reaches into parts that are left to their defaults', () => {
    const [{ subject }] = pointsOf(GROUPED + experiment('set Lab.ingress.buffer = 9 cells; set Gold.sla.weight = 2'));
    expect([subject.values.ingress.values.buffer, subject.members[0].values.sla.values.weight]).toEqual([
      { value: 9, dimension: 'cells' },
      2,
    ]);
  });

  test('sweeps multiply, and a swept constant reaches loops, sets and later sweeps', () => {
    const design = `let N = 2\n${lab('N', 'parallel_memory', 'for i in 0..N - 1 { group G[i] { from = i; to = i } }')}`;
    const points = pointsOf(
      design + experiment('set Lab.cell = N * 10 B; sweep N in [3, 4]; sweep Lab.fabric.memories in [2 * N, 3 * N]'),
    );
    expect(
      points.map(({ subject: { members, values } }) => [
        members.length,
        values.cell / 8,
        values.fabric.values.memories,
      ]),
    ).toEqual([
      [3, 30, 6],
      [3, 30, 9],
      [4, 40, 8],
      [4, 40, 12],
    ]);
  });

  test('--set applies before set and sweep', () => {
    const iterations = (lines) =>
      pointsOf(GROUPED + experiment(lines), ['Lab.fabric.scheduler.iterations=7']).map(
        ({ subject }) => subject.values.fabric.values.scheduler.values.iterations,
      );
    expect(iterations('')).toEqual([7]);
    expect(iterations('set Lab.fabric.scheduler.iterations = 2')).toEqual([2]);
    expect(iterations('sweep Lab.fabric.scheduler in [pim { iterations = 3 }, islip]')).toEqual([3, 4]);
  });

  test('a bare group name must be unique, or be in the subject', () => {
    const two = GROUPED + GROUPED.replace('Lab', 'Other');
    expect(pointsOf(two + experiment('set Gold.to = 3'))[0].subject.members[0].values.to).toBe(3);
    expect(() => analysisOf(two, ['Gold.to=3'])).toThrow('write Lab.Gold.to or Other.Gold.to');
  });

  test('an expectation on a family covers all its members', () => {
    const design =
      lab(4, 'crossbar', 'for i in 0..1 { group G[i] { from = i; to = 3 } }') + experiment('expect G.loss == 0');
    expect(pointsOf(design)[0].expectations[0].parts).toEqual(['Lab.G[0]', 'Lab.G[1]']);
  });
});

describe('findings', () => {
  const bank = (inFabric = '', inSwitch = '') =>
    `fabric Bank: parallel_memory { memories = 11; ${inFabric} }\n${lab(4, 'Bank', inSwitch)}`;
  const experiment = (lines) => trial('poisson { load = 1 }', 100, lines);
  const ALLOW = 'allow too_few_memories "to see it fail"';

  test('rules see what set and sweep introduce, at the value that does it', () => {
    const design = bank() + experiment('sweep Bank.memories in [11, 10]');
    expect(findings(design)).toMatchObject([
      {
        rule: 'too_few_memories',
        line: 12,
        column: 31,
        message: expect.stringContaining('(in Trial at Bank.memories = 10)'),
      },
    ]);
    expect(findings(bank() + experiment('set Lab.ports = 5'))).toMatchObject([{ rule: 'too_few_memories', line: 1 }]);
    expect(finding(bank() + experiment('sweep Lab.ports in [4, 0]'), 'out_of_range').message).toContain(
      'at Lab.ports = 0',
    );
  });

  test('a finding of the design is not repeated for its experiments', () => {
    expect(rulesOf(bank().replace('11', '10') + experiment('sweep Load.load in [0.1, 0.2]'))).toEqual([
      'too_few_memories',
    ]);
  });

  test('allow accepts a finding in its part, around it, or in its experiment only', () => {
    expect(rulesOf(bank(ALLOW).replace('11', '10'))).toEqual([]);
    expect(rulesOf(bank('', ALLOW).replace('11', '10'))).toEqual([]);
    expect(rulesOf(bank() + experiment(`set Bank.memories = 10; ${ALLOW}`))).toEqual([]);
    expect(rulesOf(`sla Other { ${ALLOW} }\n${bank().replace('11', '10')}${experiment(ALLOW)}`)).toEqual([
      'too_few_memories',
    ]);
  });

  test('a part that nothing uses is checked and has its figures', () => {
    const design = 'memory Spare: stacked_dram { capacity = 10 requests }';
    expect([rulesOf(design), figure(design, 'Spare.nominal_rate')]).toEqual([['capacity_below_banks'], 256e6]);
  });

  test('a part with two uses has figures for each', () => {
    const { figures } = reportOf(bank() + lab(2, 'Bank').replace('Lab', 'Small'));
    expect([figures['Lab.fabric.memories_needed'].value, figures['Small.fabric.memories_needed'].value]).toEqual([
      11, 5,
    ]);
    expect(figures).not.toHaveProperty(['Bank.memories_needed']);
  });

  test.each([
    ['fabric = crossbar', 'fabric = crossbar { scheduler = islip { iterations = 5 } }'],
    ['fabric = crossbar { scheduler = pim }', 'fabric = crossbar { scheduler = pim { iterations = 5 } }'],
    ['fabric = crossbar { speedup = 2 }', 'fabric = crossbar { speedup = 2; scheduler = islip { iterations = 5 } }'],
    [
      'fabric = crossbar {\r\n    speedup = 2 // fast\r\n  }',
      'fabric = crossbar {\r\n    speedup = 2 // fast\r\n    scheduler = islip { iterations = 5 }\r\n  }',
    ],
  ])('a fix writes what %j leaves out', (before, after) => {
    const design = (fabric) => `switch A {\n  ports = 32; rate = 1 Gbps\n  ${fabric}\n}`;
    expect(fixed(design(before), 'few_iterations')).toBe(design(after));
  });
});
