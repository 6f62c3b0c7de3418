import type { Instance } from '../../../description/instance.js';
import { choice, defaulted, integer, optional, quantity, type Values } from '../../../description/property.js';
import { MOST_PORTS } from '../../switch/role.js';
import { lossProperties } from '../loss-target.js';

export const MOST_MODULES = 256;
export const USUAL_MODULES = 32;

const modules = integer({ min: 1, max: MOST_MODULES });
const links = integer({ min: 1, max: MOST_PORTS });
const usual = `${USUAL_MODULES}, or the most below that which divide the ports`;

export const properties = {
  input_modules: optional(modules, 'The modules of the first stage. Each serves a run of ingress ports.', usual),
  middle_modules: defaulted(modules, USUAL_MODULES, 'The modules of the middle stage.'),
  output_modules: optional(modules, 'The modules of the last stage. Each serves a run of egress ports.', usual),
  input_links: defaulted(links, 4, 'The parallel links from each input module to each middle module.'),
  output_links: defaulted(links, 8, 'The parallel links from each middle module to each output module.'),
  clock: optional(
    quantity('frequency'),
    'The clock of the path allocator. Iterations that do not fit in the slot find no paths.',
    '`clock_needed`',
  ),
  cycles_per_iteration: defaulted(integer({ min: 1, max: 1e6 }), 9, 'The clock cycles of one step of the allocator.'),
  tokens: defaulted(
    choice({
      short: 'Leaves the middle module out; each receiver counts it down itself.',
      full: 'Names the middle module.',
    }),
    'short',
    'The message that tells the cells, a bit in each cycle, which middle module is tried next.',
  ),
  loss_classes: defaulted(
    integer({ min: 1, max: 2 }),
    1,
    'With 2, the groups of `class = 0` get their paths first, and all other cells the links that are left.',
  ),
  ...lossProperties,
};

export type ThreeStage = Instance<Values<typeof properties>>;
