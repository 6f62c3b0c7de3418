import { describeValues } from '../../description/describe.js';
import type { Drawing } from '../../description/drawing.js';
import type { Instance } from '../../description/instance.js';
import type { Figure } from '../../description/kind.js';
import type { Values } from '../../description/property.js';
import type { Block, Sketch } from '../../description/sketch.js';
import { switchFigure, switchRole } from '../switch/role.js';
import { arbitrationTime, matchingTime, slowArbitration } from './arbitration-time.js';
import { arbiterColumns } from './drawings.js';
import { fewIterations, iterations } from './request-grant-accept.js';
import { matcherRole, type MatcherModel } from './role.js';

export const GOURGY = 'Gourgy, "On Packet Switch Scheduling in High-Speed Data Networks"';

const properties = { iterations, arbitration_time: arbitrationTime };

export type Iterative = Instance<Values<typeof properties>>;

/** A count that follows from the number of ports. */
export function portFigure<Self extends Instance = Instance>(
  doc: string,
  value: (ports: number, self: Self) => number,
): Figure<Self> {
  return switchFigure<Self>('number', doc, (host, self) => value(host.ports, self));
}

/** Draws a scheduler as its properties above a picture of its inside. An arbitration time of zero is left out. */
export function drawScheduler(inside: (ports?: number) => Drawing): (self: Instance, sketch: Sketch) => Block {
  return (self, sketch) =>
    sketch.block(self, {
      lines: describeValues(self).filter((line) => !line.startsWith('arbitration_time 0 ')),
      drawing: inside(self.enclosing(switchRole)?.ports),
    });
}

/** What the descriptions of all iterative schedulers have in common. */
export const iterative = {
  role: matcherRole,
  source: GOURGY,
  properties,
  figures: {
    arbiters: portFigure('One at each ingress and one at each egress.', (ports) => 2 * ports),
    messages: portFigure<Iterative>(
      'The request, grant and accept signals of one matching: (2 ports² + ports) x iterations.',
      (ports, self) => (2 * ports ** 2 + ports) * self.values.iterations,
    ),
    path_diameter: portFigure(
      'The crosspoints along the longest path of its crossbar: 2 x ports.',
      (ports) => 2 * ports,
    ),
    sufficient_speedup: portFigure(
      'The speedup at which a maximal matching is proven to carry any admissible load. Only `ports` iterations make it surely maximal.',
      () => 2,
    ),
  },
  rules: [fewIterations, slowArbitration],
  draw: drawScheduler((ports) => arbiterColumns(['grant', 'accept'], ports)),
};

export function iterativeModel(self: Iterative, start: MatcherModel['start']): MatcherModel {
  return { matchingTime: matchingTime(self), start };
}
