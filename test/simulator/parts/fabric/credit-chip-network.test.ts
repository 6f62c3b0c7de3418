import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ChipBench } from '../../../support/chip-bench.js';
import { CAPACITY, chip, CLOCK } from '../../../support/chips.js';
import { expectBoundary, expectNear, expectWithin, point } from '../../../support/designs.js';

const circuit = (name, [from, input], [to, output], more = '') =>
  `circuit ${name} { from = ${from}.ingress[${input}]; to = ${to}.egress[${output}]; ${more} }`;

describe("the thesis's timelines", () => {
  /** A holds two cells of a circuit, so that the second is stored when the first leaves. */
  const pair = (...circuits) => `${chip()}${chip('window = 2').replace('Lab', 'First')}
    network Net {
      node A { switch = First }
      node B { switch = Lab }
      link Trunk { from = A.egress[0]; to = B.ingress[3] }
      ${circuit('Top', ['A', 0], ['B', 0], 'class = 0')}
      ${circuits.join('\n')}
    }`;

  test('at best, a top-class circuit sends in each cell time: at 8 and at 62', () => {
    // A frame of permits begins at 4.
    const bench = new ChipBench(pair(), 302);
    bench.occupy('A', 0, -40);
    bench.occupy('B', 0, 8);
    bench.send('A', 'Top', -200);
    bench.send('A', 'Top', -140);
    const [{ permits }] = bench.chips.A.outputs;
    bench.runTo(5);
    expect(permits.due - bench.origin - bench.chips.A.timing.scan).toBe(15);
    expect(bench.firstClock(15, () => bench.chips.B.tables.routes[0].held > 0)).toBe(23);
    bench.runTo(100);
    expect(bench.startsOf('A', 'Top')).toEqual([-40, 20]);
    expect(bench.startsOf('B', 'Top')).toEqual([8, 62]);
  });

  test.each([
    [['Rival[0]', 'Rival[1]'], 170],
    [['Rival[0]'], 116],
  ])('at worst, with notices of %j ahead of it, at 8 and at %i', (rivals, second) => {
    const others = [
      `for i in 1..3 { ${circuit('Low[i]', ['A', 'i'], ['B', 'i'])} }`,
      `for i in 0..2 { ${circuit('Rival[i]', ['B', 'i'], ['B', 0])} }`,
    ];
    // A frame of permits begins at 8.
    const bench = new ChipBench(pair(...others), 298);
    [8, 4, 6].forEach((clock, port) => bench.occupy('B', port, clock));
    for (const name of ['Low[1]', 'Low[2]', 'Top', 'Top']) bench.send('A', name, -290);
    bench.send('B', 'Rival[2]', 10);
    for (const name of rivals) bench.send('B', name, 104);
    bench.runTo(-4);
    for (const port of [0, 1, 2, 3]) bench.occupy('A', port, 50);
    expect(bench.chips.A.outputs.map(({ readAt }) => readAt - bench.origin)).toEqual([42, 44, 46, 48]);
    bench.send('A', 'Low[3]', -4);
    const { tables, timing } = bench.chips.A;
    expect(bench.firstClock(0, () => tables.routes[0].entry.credits > 0) - timing.scan).toBe(37);
    expect(bench.firstClock(100, () => bench.chips.B.tables.routes[0].held > 0)).toBe(107);
    bench.runTo(200);
    expect(bench.startsOf('A', 'Low[3]')).toEqual([50]);
    expect(bench.startsOf('A', 'Top').at(-1)).toBe(104);
    expect(bench.startsOf('B', 'Top')).toEqual([8, second]);
    const between = bench.starts.filter(({ circuit: name, clock }) => name.startsWith('Rival') && clock < second);
    expect(between).toHaveLength(rivals.length);
  });

  test("a cell waits for its input's one cut-through bus: until 74, not 58", () => {
    const bench = new ChipBench(pair(circuit('One', ['B', 0], ['B', 1]), circuit('Two', ['B', 0], ['B', 2])), 100);
    bench.occupy('B', 1, 20);
    bench.send('B', 'One', 0);
    bench.send('B', 'Two', 54);
    bench.runTo(100);
    expect(bench.starts.map(({ clock }) => clock)).toEqual([20, 74]);
  });
});

/** Three chips in a row. Port 3 of the last is slow. */
const chain = (circuits, { body = '', more = '', link = '', middle = 'Lab' } = {}) => `${chip(body, more)}
  ${chip(body, '', 4, '[400 Mbps, 400 Mbps, 400 Mbps, 40 Mbps]').replace('Lab', 'Last')}
  switch Plain { ports = 4; rate = 400 Mbps; cell = 53 B; fabric = output_queued; egress = { scheduler = binary_wrr } }
  network Net {
    node A { switch = Lab }
    node B { switch = ${middle} }
    node C { switch = Last }
    link AB { from = A.egress[0]; to = B.ingress[0]; ${link} }
    link BC { from = B.egress[0]; to = C.ingress[0]; ${link} }
    ${circuits}
  }\n`;
const run = (design, traffic, slots = 1000) =>
  point(`${design}experiment Trial on Net {\n traffic Load: ${traffic}\n run = ${slots} slots }`);
const through = (name, input, output, more) => circuit(name, ['A', input], ['C', output], more);
const shareOf = (result, name) => result.value(`${name}.rate`) / CAPACITY;

describe('a chain of chips', () => {
  test('passes a lone circuit by cut-through, at the rate of the link', async () => {
    const result = await run(chain(through('Lone', 1, 1)), 'constant { group = Lone; load = 1 }');
    expectNear(shareOf(result, 'Lone'), 1, 0.002);
    expectNear(result.value('Net.A.switch.fabric.transit') / CLOCK, 4, 1e-9);
  });

  test('slows it to a window in each round trip of a long link', async () => {
    const result = await run(
      chain(through('Lone', 1, 1), { body: 'window = 2', link: 'latency = 5 us' }),
      'constant { group = Lone; load = 1 }',
      2000,
    );
    const delay = result.value('Net.A.switch.fabric.permit_delay');
    // The head takes 3 clocks, the permit 9 to 17, and 4 more until it counts.
    expectNear((delay - 10e-6) / CLOCK, 20, 4.5);
    expectWithin(result.value('Lone.rate'), (2 * 424) / delay, 0.02);
  });

  test.each([
    ['0 ns', 1],
    ['400 ns', 2],
  ])('over links of %s, serves a top class amid congested bulk every %i cell times', async (latency, gap) => {
    const bulk = `for i in 0..5 { ${through('Bulk[i]', '2 + mod(i, 2)', '1 + mod(i, 2)')}
      ${circuit('Cross[i]', ['B', '1 + mod(i, 3)'], ['C', 1])} }`;
    const result = await run(
      chain(`${through('Top', 1, 1, 'class = 0')}\n${bulk}`, { link: `latency = ${latency}` }),
      'constant { group = [Top, Bulk, Cross]; load = 1 }',
    );
    expectNear(result.value('Top.service_gap') / CLOCK, gap * 54, 1e-6);
    expectNear(shareOf(result, 'Top'), 1 / gap, 0.002);
    expect(result.value('Net.loss')).toBe(0);
  });

  test('gives four sources that join one by one a quarter each', async () => {
    const sources = [
      ['A', 1],
      ['A', 2],
      ['B', 1],
      ['C', 1],
    ].map((from, index) => circuit(`S[${index}]`, from, ['C', 0]));
    const result = await run(chain(sources.join('\n')), 'constant { group = S; load = 1 }');
    sources.forEach((_, index) => expectNear(shareOf(result, `S[${index}]`), 1 / 4, 0.002));
  });

  const neighbours = (more) => `${through('Hog', 1, 3, more)}\n${through('Innocent', 2, 1, more)}`;
  const both = 'constant { group = [Hog, Innocent]; rate = 120 Mbps }';

  test.each([
    ['chips alone', {}],
    ['lookups', { more: 'lookup = { memory = sram }', body: 'window = 4' }],
    ['egress schedulers', { more: 'egress = { scheduler = wfq }', body: 'window = 4' }],
    ['another fabric between', { middle: 'Plain', body: 'window = 4', link: 'credits = 4 cells' }],
    ['more credits on the links than rows in the chips', { link: 'credits = 2 cells' }],
    ['a slow link', { middle: 'Last', body: 'clock = 50 MHz' }],
    ['packets', { body: 'window = 8' }, both.replace('}', '; size = 159 B }')],
  ])('holds back only the circuit to a hot output, with %s', async (_, options, traffic = both) => {
    const result = await run(chain(neighbours(''), options), traffic, 1500);
    expectWithin(result.value('Innocent.rate'), 120e6, 0.01);
    expectWithin(result.value('Hog.rate'), 40e6, 0.03);
    expect(result.value('Net.loss')).toBe(0);
  });

  test('has a ceiling that a lone circuit does not pass, though it beats the usual round trip', async () => {
    const lone = chain(through('Lone', 1, 1), { link: 'credits = 2 cells; latency = 3 us' });
    const result = await run(lone, 'constant { group = Lone; load = 1 }', 500);
    expect(result.value('Lone.rate')).toBeGreaterThan((1.1 * 2 * 424) / result.figures['AB.round_trip'].value);
    expect(result.value('Lone.rate')).toBeLessThan(result.figures['Lone.ceiling'].value);
  });

  test('warns where a top class can starve another', () => {
    const classes = (top) =>
      chain(`${through('Top', 1, 1, `class = 0; ${top}`)}\n${circuit('Low', ['C', 1], ['C', 1])}`);
    const found = expectBoundary('class_may_starve', classes('sla = { ceiling = 392 Mbps }'), classes(''));
    expect(found.message).toContain('to port 1 of C');
  });

  describe('with merged circuits', () => {
    test('one that is congested beyond the split does not stop the path', async () => {
      const result = await run(chain(neighbours('path = 1')), both, 1500);
      expectWithin(result.value('Innocent.rate'), 120e6, 0.01);
      expectWithin(result.value('Hog.rate'), 40e6, 0.03);
      expect(result.value('Net.loss')).toBe(0);
    });

    test.each([
      ['path = 1', 0],
      ['', 4],
    ])('six with { %s } fit the two numbers of a link, but for %i', async (path, lost) => {
      const six = `for i in 0..5 { ${through('G[i]', '1 + mod(i, 3)', 'mod(i, 3)', path)} }`;
      const result = await run(
        chain(six, { body: 'circuits = 2; dedicated = 2' }),
        'constant { group = G; rate = 20 Mbps }',
      );
      expectNear(result.value('Net.loss'), lost / 6, 0.01);
    });

    test('they must agree in class, and cross a chip', () => {
      const second = (more) =>
        chain(`${through('One', 1, 1, 'path = 1')}\n${circuit('Two', ['A', 2], ['B', 1], `path = 1; ${more}`)}`);
      expectBoundary('merged_circuits_differ', second('class = 3'), second('class = 2'));
      const local = (middle) => chain(circuit('Local', ['B', 1], ['B', 2], 'path = 1'), { middle });
      expectBoundary('circuit_option_unused', local('Lab'), local('Plain'));
    });
  });

  test.each([
    ['', 3 + 3 + 3],
    ['path = 1', 3 + 3 + 2],
  ])('is set up in band from its edge, with { %s } in %i cells', async (path, cells) => {
    const design = chain(`${through('One', 1, 1, path)}\n${through('Two', 2, 2, path)}`, { body: 'setup = in_band' });
    const result = await run(design, 'constant { group = [One, Two]; rate = 100 Mbps }', 400);
    expect(result.value('Net.A.switch.fabric.setup_cells')).toBe(cells);
    expect(result.value('Net.A.switch.fabric.setup_time') / CLOCK / 54).toBeGreaterThan(cells);
    expectWithin(result.value('Two.rate'), 100e6, 0.03);
    expect(result.value('Net.loss')).toBe(0);
  });
});

test('any chain empties once its traffic stops, and loses only pooled cells', async () => {
  const ends = fc.constantFrom('AC', 'AC', 'AB', 'BC', 'BB');
  const port = fc.integer({ min: 1, max: 2 });
  const circuits = fc.array(
    fc.tuple(ends, port, port, fc.constantFrom('', 'path = 1', 'path = 1', 'pooled = true; path = 2', 'class = 0')),
    {
      minLength: 3,
      maxLength: 7,
    },
  );
  const options = fc.record({
    body: fc
      .subarray([
        'window = 2',
        'setup = in_band',
        'pool = 2',
        'cut_through = false',
        'selection = early',
        'service = fifo',
        'pool_credits = false',
      ])
      .map((lines) => lines.join('; ')),
    link: fc.constantFrom('', 'latency = 1.3 us', 'credits = 3 cells'),
    middle: fc.constantFrom('Lab', 'Lab', 'Last', 'Plain'),
  });
  await fc.assert(
    fc.asyncProperty(circuits, options, async (drawn, { body, link, middle }) => {
      const lines = drawn.map(([[from, to], input, output, more], index) =>
        circuit(`G[${index}]`, [from, input], [to, output], more),
      );
      const result = await run(
        chain(lines.join('\n'), { body, link, middle }),
        'bernoulli { group = G; load = 0.4; start = 30 slots; stop = 55 slots }',
        300,
      );
      expect(result.run.account.delivered).toBeGreaterThan(0);
      expect(result.run.account.inFlight).toBe(0);
      const losing = drawn.filter((_, index) => result.value(`G[${index}].loss`) > 0);
      expect(losing.filter(([, , , more]) => !more.includes('pooled'))).toEqual([]);
    }),
    { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 15) },
  );
});
