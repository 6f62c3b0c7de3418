import { describe, expect, test } from 'vitest';
import { Bodies } from '../../../language/editor/bodies.js';
import { choicesAt } from '../../../language/editor/choices.js';
import { Snippet } from '../../../language/editor/snippet.js';
import { SourceFile } from '../../../language/syntax/source-file.js';
import { kindsOf } from '../../../simulator/catalogue.js';
import { patternRole } from '../../../simulator/parts/pattern/role.js';
import { trafficRole } from '../../../simulator/parts/traffic/role.js';
import { findings, lab } from '../../support/designs.js';

const SUBJECTS = {
  Lab: lab(4, 'output_queued'),
  Net: `${lab(4, 'output_queued')}network Net {
    for i in 0..1 { node Hop[i] { switch = Lab } }
    link Trunk { from = Hop[0].egress[0]; to = Hop[1].ingress[0] }
    circuit Voice { from = Hop[0].ingress[1]; to = Hop[1].egress[1] }
  }`,
  Stack: 'memory Stack: stacked_dram',
  Qos: 'memory Qos: qos_dram',
  Queues: 'manager Queues: out_of_order',
};
const on = (subject, body) => `${SUBJECTS[subject]}\nexperiment Trial on ${subject} { ${body} }`;

function offered(marked) {
  const text = marked.replace('|', '');
  const { choices } = choicesAt(new SourceFile('a', text), text, marked.indexOf('|'), {});
  return choices.map(({ label }) => label);
}

function written(kind) {
  const snippet = new Snippet(false);
  return `${kind.name} ${snippet.block(new Bodies(new SourceFile('a', '')).statements(kind, snippet), true)}`;
}

describe.each(Object.keys(SUBJECTS))('on %s, completion offers just what the checker takes', (subject) => {
  const fits = (body) =>
    !findings(on(subject, body)).some(
      ({ rule, message }) => rule === 'traffic_misfit' && /only|not apply|neither|is none|run on/.test(message),
    );
  function compare(role, around) {
    // Without its file, a kind is refused before the subject is asked.
    const kinds = kindsOf(role).filter(({ properties }) => !properties.file);
    const labels = offered(on(subject, around('|')));
    for (const kind of kinds) expect(labels.includes(kind.name), kind.name).toBe(fits(around(written(kind))));
  }

  test('of the kinds of traffic', () => compare(trafficRole, (kind) => `traffic Load: ${kind}`));

  if (subject !== 'Net')
    test('of the patterns', () =>
      compare(patternRole, (kind) => `traffic Load: poisson { load = 0.5; pattern = ${kind} }`));

  test('of the properties of traffic', () => {
    const around = (statement) => `traffic Load: poisson { load = 0.5; ${statement} }`;
    const labels = offered(on(subject, around('|')));
    const values = { from: 0, to: 0, pattern: 'uniform', size: '64 B', classes: 1, writes: 0.5, class: 0 };
    for (const [name, value] of Object.entries(values))
      expect(labels.includes(name), name).toBe(fits(around(`${name} = ${value}`)));
  });
});

test('what suits the subject also decides in a sweep, and among named patterns', () => {
  const text = on('Lab', 'traffic Load: poisson { load = 0.5 }; sweep Load.pattern in [uniform, |]');
  const labels = offered(`pattern Near: stride\npattern Far: diagonal\n${text}`);
  expect(['Near', 'stride', 'Far', 'diagonal'].filter((label) => labels.includes(label))).toEqual(['Far', 'diagonal']);
});

test('nothing is held back while a memory is malformed', () => {
  const text = on('Stack', 'traffic Load: poisson { pattern = | }');
  expect(offered(text)).not.toContain('fanout');
  expect(offered(text.replace('stacked_dram', 'stacked_dram { vaults = 4; interleaving = 5 }'))).toContain('fanout');
});

test.each([
  ['link New { from = Hop[0].| }', ['egress']],
  ['circuit New { from = Hop[0].|', ['ingress']],
  ['circuit New { from = Hop[0].ingress[2]; to = Hop[1].| }', ['egress']],
  ['circuit New { via = | }', ['Trunk']],
])('in a network, %s', (statement, labels) => {
  expect(offered(SUBJECTS.Net.replace('circuit', `${statement}\n    circuit`))).toEqual(labels);
});
