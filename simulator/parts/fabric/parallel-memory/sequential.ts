import { banks } from '../../../description/drawing.js';
import { plural } from '../../../description/format.js';
import { defineKind } from '../../../description/kind.js';
import { integer, optional } from '../../../description/property.js';
import { remove } from '../../../description/rule.js';
import { inOneSlot, placementRole, type PlacementModel, type PlacementPlan } from './placement.js';
import { SequentialPlacement, type AccessLimits } from './sequential-placement.js';

type Bounds = Required<Pick<PlacementPlan, 'sufficient' | 'necessary' | 'lineRate'>>;

/** The other 2N-1 accesses of the slot, and the N-1 cells that leave with it, each fill some memories for a cell. */
function sharedPort(ports: number, accesses: number): Bounds {
  if (accesses === 1) {
    return {
      sufficient: { count: 3 * ports - 1, formula: '3N-1' },
      necessary: { count: Math.floor((9 * ports) / 4), formula: '2.25N' },
      lineRate: { count: 2 * ports, formula: '2N' },
    };
  }
  const lineRate = { count: Math.ceil((2 * ports) / accesses), formula: `2N/${accesses}` };
  const count = Math.floor((2 * ports - 1) / accesses) + Math.floor((ports - 1) / accesses) + 1;
  const formula = `floor((2N-1)/${accesses}) + floor((N-1)/${accesses}) + 1`;
  return { sufficient: { count, formula }, necessary: lineRate, lineRate };
}

function separatePorts(ports: number, { reads, writes }: AccessLimits): Bounds {
  const slower = Math.min(reads, writes);
  const lineRate = { count: Math.ceil(ports / slower), formula: slower === 1 ? 'N' : `N/${slower}` };
  const count = Math.floor((ports - 1) / writes) + Math.floor((ports - 1) / reads) + 1;
  const formula = reads * writes === 1 ? '2N-1' : `floor((N-1)/${writes}) + floor((N-1)/${reads}) + 1`;
  return { sufficient: { count, formula }, necessary: lineRate, lineRate };
}

const MOST_ACCESSES = 8192;
const perSlot = integer({ min: 1, max: MOST_ACCESSES });

export const sequential = defineKind({
  role: placementRole,
  name: 'sequential',
  doc: 'Cell by cell, the lowest memory that has an access left in this slot and a read left in the slot of departure.',
  properties: {
    accesses: optional(
      perSlot,
      'The reads and writes together that a memory with one port makes in a slot.',
      "as many as the fabric's `access_time` allows, or else 1",
    ),
    reads: optional(
      perSlot,
      'Gives each memory a port of its own for this many reads in a slot.',
      '1 if `writes` is given',
    ),
    writes: optional(
      perSlot,
      'Gives each memory a port of its own for this many writes in a slot.',
      '1 if `reads` is given',
    ),
  },
  rules: [
    {
      id: 'memory_ports_conflict',
      severity: 'malformed',
      doc: 'Memories are given both one shared port (`accesses`) and separate ones (`reads`, `writes`).',
      cure: 'Keep either `accesses`, or `reads` and `writes`.',
      *check(self) {
        if (!self.gives('accesses') || !(self.gives('reads') || self.gives('writes'))) return;
        yield {
          at: { part: self, property: 'accesses' },
          message: 'accesses is for a memory with 1 port, and reads and writes for one with 2: keep one or the other',
          fixes: [remove(self, 'accesses')],
        };
      },
    },
  ],
  draw(self, sketch) {
    const { accesses, reads, writes } = self.values;
    const dual = (reads ?? writes) && [`${plural(reads ?? 1, 'read')} and ${plural(writes ?? 1, 'write')} a slot`];
    return sketch.block(self, {
      lines: dual || (accesses ? [`${plural(accesses, 'access', 'accesses')} a slot`] : []),
    });
  },
  model: (self): PlacementModel => ({
    plan(host, accessTime) {
      const possible = inOneSlot(host, accessTime);
      const dual = self.gives('reads') || self.gives('writes');
      const shared = self.values.accesses ?? (accessTime ? Math.max(1, Math.min(MOST_ACCESSES, possible)) : 1);
      const { reads = dual ? 1 : shared, writes = dual ? 1 : shared } = self.values;
      const limitsAt = (most: number): AccessLimits => ({
        reads: Math.min(reads, most),
        writes: Math.min(writes, most),
        accesses: dual ? reads + writes : Math.min(shared, most),
      });
      const real = limitsAt(possible);
      const bounds = dual ? separatePorts(host.ports, limitsAt(Infinity)) : sharedPort(host.ports, shared);
      return {
        ...bounds,
        usual: bounds.sufficient.count,
        limits: real,
        perDeparture: reads,
        portAccesses: Math.max(reads, writes),
        cellsPerSlot: (memories) => memories * Math.min(real.reads, real.writes, real.accesses / 2),
        delay: () => 0,
        drawing: (memories) => banks(memories),
        start: (cells, memories) => new SequentialPlacement(cells, memories, real),
      };
    },
  }),
});
