import { expect, test } from 'vitest';
import { Bodies } from '../../../language/editor/bodies.js';
import { Snippet } from '../../../language/editor/snippet.js';
import { SourceFile } from '../../../language/syntax/source-file.js';
import { KINDS } from '../../../simulator/catalogue.js';
import { findings, lab } from '../../support/designs.js';

const LAB = lab(4, 'output_queued');
const NODES = 'node A { switch = Lab }; node B { switch = Lab }; link L { from = A.egress[1]; to = B.ingress[1] }';

/** The places for a part of a role that another owns. Some traffic is for memories only. */
const PLACES = {
  switch: [(part) => lab(4, 'output_queued', part)],
  network: [(part) => `${LAB}network Net { ${NODES}; ${part} }`],
  experiment: [
    (part) => `${LAB}experiment E on Lab { ${part} }`,
    (part) => `memory M: qos_dram\nexperiment E on M { ${part} }`,
  ],
};

test.each(KINDS.filter(({ name }) => name !== 'experiment').map((kind) => [kind.name, kind]))(
  'the body that completion writes for %s is well formed',
  (name, kind) => {
    const { keyword, single, owner } = kind.role;
    const faults = (PLACES[owner] ?? [(part) => part]).map((around) => {
      const snippet = new Snippet(false);
      const body = snippet.block(new Bodies(new SourceFile('a', around(''))).statements(kind, snippet));
      const design = around(`${keyword} New${single ? '' : `: ${name}`} ${body}`);
      // The name of a file is for the user to replace.
      return findings(design).flatMap(({ malformed, rule, message }) =>
        malformed && rule !== 'file_unreadable' ? message : [],
      );
    });
    expect(faults).toContainEqual([]);
  },
);
