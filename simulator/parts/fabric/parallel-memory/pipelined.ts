import { exceeds, roundUp } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import { defaulted, integer, optional, quantity, type Values } from '../../../description/property.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import { MOST_PORTS, switchRole } from '../../switch/role.js';
import { PipelinedPlacement } from './pipelined-placement.js';
import { bankOf, inOneSlot, placementRole, type Bank, type PlacementModel } from './placement.js';
import { blockStarts, drawTriangle, rowsNeeded } from './triangle.js';

/** A run keeps every cell that is inside the pipeline, at about 100 bytes each. */
const MOST_CELLS_IN_FLIGHT = 2 ** 24;

const properties = {
  speedup: defaulted(
    integer({ min: 1, max: MOST_PORTS }),
    1,
    'The ticks in a slot. Each takes in ports / speedup inputs.',
  ),
  per_slot: optional(
    integer({ min: 1, max: MOST_PORTS }),
    'The cells with one departure slot that a memory holds, and so the reads that it makes in a slot.',
    'as `speedup`',
  ),
  decision_time: defaulted(
    quantity('time', { min: 0 }),
    0,
    'The time of one placement decision, which must fit a tick.',
  ),
};

type Pipelined = Instance<Values<typeof properties>, PlacementModel>;

const perSlotOf = ({ values }: Instance<Values<typeof properties>>): number => values.per_slot ?? values.speedup;

/** Keeps `per_slot` equal to the speedup, for which alone there is a bound. */
function runAt(self: Pipelined, speedup: number): Fix {
  const both = self.gives('per_slot') ? ['speedup', 'per_slot'] : ['speedup'];
  return {
    title: `set ${both.join(' and ')} to ${speedup}`,
    changes: both.map((property) => ({ part: self, property, to: String(speedup) })),
  };
}

const divisorsOf = (ports: number): number[] =>
  Array.from({ length: ports }, (_, index) => index + 1).filter((each) => ports % each === 0);

const unevenGroups: Rule<Pipelined> = {
  id: 'uneven_input_groups',
  severity: 'error',
  doc: 'The speedup of a placement pipeline does not divide the ports into equal groups.',
  formula: 'mod(ports, speedup) = 0',
  cure: 'Choose a `speedup` that divides the ports.',
  *check(self) {
    const { speedup } = self.values;
    const ports = self.enclosing(switchRole)?.ports;
    if (!ports || ports % speedup === 0) return;
    const divisors = divisorsOf(ports);
    const nearest = [divisors.findLast((each) => each < speedup), divisors.find((each) => each > speedup)];
    yield {
      at: { part: self, property: 'speedup' },
      message: `${plural(ports, 'port')} cannot enter in ${speedup} equal groups`,
      fixes: nearest.filter((each) => each !== undefined).map((each) => runAt(self, each)),
    };
  },
};

const slowDecision: Rule<Pipelined> = {
  id: 'slow_placement_decision',
  severity: 'error',
  doc: 'A decision of a placement pipeline takes longer than a tick, so some groups of inputs never get in.',
  formula: 'decision_time ≤ slot ÷ speedup',
  cure: 'Lower the `speedup`, or shorten the `decision_time`.',
  *check(self) {
    const { speedup, decision_time: decision } = self.values;
    const host = self.enclosing(switchRole);
    if (!host || !exceeds(decision, host.slot / speedup)) return;
    const [takes, tick] = formatApart(decision, host.slot / speedup, 'time');
    const slower = divisorsOf(host.ports).findLast((each) => each <= inOneSlot(host, decision));
    yield {
      at: { part: self, property: 'decision_time' },
      message: `a decision takes ${takes}, and a tick at speedup ${speedup} lasts ${tick}`,
      fixes: [
        ...(slower ? [runAt(self, slower)] : []),
        setTo(self, 'decision_time', formatLiteral(host.slot / speedup, 'time', 'down')),
      ],
    };
  },
};

const pipelineTooLong: Rule<Pipelined> = {
  id: 'placement_pipeline_too_long',
  severity: 'malformed',
  doc: `A placement pipeline would hold more than ${formatNumber(MOST_CELLS_IN_FLIGHT)} cells at full load, which is more than a run can keep.`,
  formula: 'ports × latency in slots ≤ 16,777,216',
  cure: 'Raise `speedup` and `per_slot` together, which shortens the pipeline.',
  *check(self) {
    const bank = bankOf(self);
    if (!bank) return;
    const { ports } = bank.host;
    const delay = bank.plan.delay(bank.memories);
    if (ports * delay <= MOST_CELLS_IN_FLIGHT) return;
    const rowsAt = (speedup: number): number =>
      'memories' in self.parent!.part.sources ? bank.memories : rowsNeeded(ports, speedup);
    const faster = divisorsOf(ports).find((each) => ports * Math.ceil(rowsAt(each) / each) <= MOST_CELLS_IN_FLIGHT);
    yield {
      at: { part: self, property: 'speedup' },
      message: `${plural(bank.memories, 'row')} delay every cell by ${plural(delay, 'slot')}, so ${formatNumber(ports * delay)} cells would be in flight, and the limit is ${formatNumber(MOST_CELLS_IN_FLIGHT)}`,
      fixes: faster ? [runAt(self, faster)] : [],
    };
  },
};

function inBank(value: (bank: Bank, self: Pipelined) => number): Figure<Pipelined>['value'] {
  return (self) => {
    const bank = bankOf(self);
    return bank && value(bank, self);
  };
}

export const pipelined = defineKind({
  role: placementRole,
  name: 'pipelined',
  doc: 'A triangle of registers with a dual-ported memory at the end of each row. A cell whose memory is taken moves down to the next block of rows.',
  properties,
  figures: {
    tick: {
      dimension: 'time',
      hint: { after: 'speedup' },
      doc: 'The time of one step of the pipeline.',
      value: inBank(({ host }, { values }) => host.slot / values.speedup),
    },
    latency: {
      dimension: 'time',
      doc: 'The time to pass all rows, a tick each. Departures are put off by this, rounded up to slots.',
      value: inBank(({ host, memories }, { values }) => (memories * host.slot) / values.speedup),
    },
    registers: {
      dimension: 'number',
      doc: 'The cell registers of the triangle.',
      value: inBank(({ memories }) => (memories * (memories + 1)) / 2),
    },
    blocks: {
      dimension: 'number',
      doc: 'The blocks that the rows form.',
      value: inBank(
        ({ host, memories }, self) =>
          blockStarts(host.ports, self.values.speedup, perSlotOf(self), memories).length - 1,
      ),
    },
  },
  metrics: { moves: { dimension: 'number', doc: 'The mean number of moves to another row that a cell makes.' } },
  rules: [pipelineTooLong, unevenGroups, slowDecision],
  draw: (self, sketch) =>
    sketch.block(self, {
      lines: [`${plural(self.values.speedup, 'tick')} a slot`, `${plural(perSlotOf(self), 'cell')} per departure`],
    }),
  model: (self): PlacementModel => ({
    plan(host, accessTime = 0) {
      const { ports } = host;
      const { speedup, decision_time: decision } = self.values;
      const perSlot = perSlotOf(self);
      const slower = Math.min(speedup, perSlot);
      const lineRate = { count: Math.ceil(ports / slower), formula: `N/${slower}` };
      const usual = Math.max(lineRate.count, rowsNeeded(ports, slower));
      const real = {
        speedup,
        groupSize: Math.ceil(ports / speedup),
        perSlot: Math.min(perSlot, inOneSlot(host, accessTime)),
        groupsServed: Math.min(speedup, inOneSlot(host, decision)),
        writeTicks: Math.max(1, roundUp((accessTime * speedup) / host.slot)),
      };
      const startsOf = (rows: number): number[] => blockStarts(ports, speedup, perSlot, rows);
      return {
        sufficient: speedup === perSlot ? { count: usual, formula: "the pipeline's bound" } : undefined,
        necessary: lineRate,
        lineRate,
        usual,
        perDeparture: perSlot,
        portAccesses: Math.max(speedup, perSlot),
        cellsPerSlot: (rows) =>
          Math.min(
            Math.min(rows, real.groupSize) * real.groupsServed,
            rows * real.perSlot,
            (rows * speedup) / real.writeTicks,
          ),
        delay: (rows) => Math.ceil(rows / speedup),
        drawing: (rows) => drawTriangle(startsOf(rows)),
        start(cells, rows, meter) {
          const placement = new PipelinedPlacement(cells, { ...real, starts: startsOf(rows) });
          meter.ratio(
            self,
            'moves',
            () => placement.moves,
            () => placement.entered,
          );
          return placement;
        },
      };
    },
  }),
});
