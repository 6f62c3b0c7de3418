import { expect, test } from 'vitest';
import { Bodies } from '../../../language/editor/bodies.js';
import { Snippet } from '../../../language/editor/snippet.js';
import { SourceFile } from '../../../language/syntax/source-file.js';
import { KINDS } from '../../../simulator/catalogue.js';
import { findings, lab } from '../../support/designs.js';

/** Where a part of a role that another owns has to stand. */
const AROUND = {
  class_mix: (part) => `memory M: qos_dram\nexperiment E on M { ${part} }`,
  'in switch': (part) => lab(4, 'output_queued', part),
  'in experiment': (part) => `${lab(4, 'output_queued')}experiment E on Lab { ${part} }`,
  'in network': (part) =>
    `${lab(4, 'output_queued')}network Net { node A { switch = Lab }; node B { switch = Lab }; link L { from = A.egress[1]; to = B.ingress[1] }; ${part} }`,
};

test.each(KINDS.filter(({ name }) => name !== 'experiment').map((kind) => [kind.name, kind]))(
  'the body that completion writes for %s is well formed',
  (name, kind) => {
    const { keyword, single, owner } = kind.role;
    const around = AROUND[name] ?? AROUND[`in ${owner}`] ?? ((part) => part);
    const snippet = new Snippet(false);
    const body = snippet.block(new Bodies(new SourceFile('a', around(''))).statements(kind, snippet));
    const design = around(`${keyword} New${single ? '' : `: ${name}`} ${body}`);
    expect(
      findings(design)
        .filter(({ malformed }) => malformed)
        .map(({ message }) => message),
      design,
    ).toEqual([]);
  },
);
