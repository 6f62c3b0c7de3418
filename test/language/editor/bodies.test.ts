import { expect, test } from 'vitest';
import { Snippet, startingProperties } from '../../../language/editor/bodies.js';
import { KINDS } from '../../../simulator/catalogue.js';
import { findings, lab } from '../../support/designs.js';

/** Where a part of a role that another owns has to stand. */
const AROUND = {
  switch: (part) => lab(4, 'output_queued', part),
  experiment: (part) => `${lab(4, 'output_queued')}experiment E on Lab { ${part} }`,
  network: (part) =>
    `${lab(4, 'output_queued')}network Net { node A { switch = Lab }; node B { switch = Lab }; ${part} }`,
};

test.each(KINDS.filter(({ name }) => name !== 'experiment').map((kind) => [kind.name, kind]))(
  'the body that completion writes for %s is well formed',
  (name, kind) => {
    const { keyword, single, owner } = kind.role;
    const part = `${keyword} New${single ? '' : `: ${name}`} ${new Snippet(false).body(startingProperties(kind), true)}`;
    expect(
      findings(owner ? AROUND[owner](part) : part).filter(({ malformed }) => malformed),
      part,
    ).toEqual([]);
  },
);
