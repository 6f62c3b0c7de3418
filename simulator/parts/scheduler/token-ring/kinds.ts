import { plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import { integer, optional } from '../../../description/property.js';
import { setTo, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { ring } from '../drawings.js';
import { drawScheduler, iterative, iterativeModel, portFigure } from '../iterative.js';
import { TokenRingMatcher, waitLimitOf, type TokenRingSettings } from './matcher.js';

type TokenRing = Instance<TokenRingSettings>;

const limit = integer({ min: 1, max: 1e9 }, 'slots');
const STANDARD_CELLS_PER_NODE = 10;
const { arbiters, path_diameter, sufficient_speedup } = iterative.figures;
const ringFigures = { arbiters, path_diameter, sufficient_speedup };

/** With those of the prefix tree that finds out whether an input further on wants a token. */
export const cooperativeFigures = {
  ...ringFigures,
  circuit_steps: portFigure(
    'The steps up and down the tree that computes the token request paths.',
    (ports) => 2 * Math.ceil(Math.log2(ports)),
  ),
  tree_nodes: portFigure('The nodes of that tree, for each token.', (ports) => ports - 1),
  standard_cells: portFigure(
    `The standard cells of that tree, for each token, at about ${STANDARD_CELLS_PER_NODE} for a node.`,
    (ports) => STANDARD_CELLS_PER_NODE * (ports - 1),
  ),
};

const tokenWait: Figure<TokenRing> = {
  dimension: 'slots',
  doc: 'How long a queue goes unserved before it claims the token: `wait_limit`, or else `hold_limit` x (ports - 1).',
  value(self) {
    const ports = self.enclosing(switchRole)?.ports;
    return ports && waitLimitOf(self.values, ports);
  },
};

const tokenStarvation: Rule<TokenRing> = {
  id: 'token_starvation',
  severity: 'warning',
  doc: 'A token ring has no `hold_limit` or `wait_limit`, so under overload an input can keep a token for ever.',
  cure: 'Give the scheduler a `hold_limit` or a `wait_limit`.',
  *check(self) {
    const ports = self.enclosing(switchRole)?.ports ?? 1;
    if (ports === 1 || self.values.hold_limit !== undefined || self.values.wait_limit !== undefined) return;
    yield {
      at: { part: self },
      message: `an input whose queue never empties keeps its token and starves the ${plural(ports - 1, 'other')}: give ${self.kind.name} a hold_limit or a wait_limit`,
      fixes: [setTo(self, 'hold_limit', `${ports} slots`), setTo(self, 'wait_limit', `${ports * (ports - 1)} slots`)],
    };
  },
};

const tokenRingCommon = {
  ...iterative,
  properties: {
    ...iterative.properties,
    hold_limit: optional(
      limit,
      'How long an input may keep a token before it goes to the next input with a cell for it.',
      'until its queue is empty',
    ),
    wait_limit: optional(
      limit,
      'How long a queue may go unserved before it takes the token from its holder.',
      '`hold_limit` x (ports - 1), or no limit without one',
    ),
  },
  rules: [...iterative.rules, tokenStarvation],
  draw: drawScheduler(ring),
};

export const tokenRing = defineKind({
  ...tokenRingCommon,
  name: 'token_ring',
  doc: 'The classical token ring: an input takes the first token that it can use, and keeps it until that queue is empty.',
  figures: { ...ringFigures, token_wait: tokenWait },
  model: (self) => iterativeModel(self, (socket) => new TokenRingMatcher(socket, self.values, false)),
});

export const ctr = defineKind({
  ...tokenRingCommon,
  name: 'ctr',
  doc: 'The cooperative token ring: an input prefers a token that no unmatched input further on wants, and exchanges its own for such a one.',
  figures: { ...cooperativeFigures, token_wait: tokenWait },
  model: (self) => iterativeModel(self, (socket) => new TokenRingMatcher(socket, self.values, true)),
});
