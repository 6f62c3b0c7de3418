import { describeValues } from './describe.js';
import type { Drawing } from './drawing.js';
import type { Instance } from './instance.js';

export type Shape = 'port' | 'stage' | 'memory' | 'control';

/** One queue, or a fold of like ones, inside a block. */
export interface QueueRow {
  label: string;
  detail: string;
  /** Rows of one group have the same colour. Best effort has none. */
  colour?: number;
  /** The parts whose findings are marked on this row. */
  paths: string[];
}

export interface Block {
  id: string;
  shape: Shape;
  title: string;
  subtitle?: string;
  lines: string[];
  /** The number of like blocks that this one stands for. */
  copies?: number;
  queues?: QueueRow[];
  drawing?: Drawing;
  /** The parts, or properties of parts, whose findings are marked on this block. */
  paths: string[];
  /** What the block opens into. It is drawn folded until the reader opens it. */
  inside?: { blocks: Block[]; wires: Wire[] };
}

export interface Wire {
  from: string;
  to: string;
  label?: string;
  /** Makes it a control loop, and labels the way back. If it is empty, nothing comes back. */
  answer?: string;
  /** The part that the wire stands for, such as a link. A click leads to it, and its results are shown on it. */
  path?: string;
  /** If it stands for several such parts: all their paths. It then shows the highest of their results. */
  bundle?: string[];
  /** After a run, its rate is that metric of that part, which is a share `of` so many bit/s. */
  carries?: { path: string; metric: string; of: number };
}

/** The blocks and wires of one top-level part, before layout. Each kind adds its own. */
export class Sketch {
  readonly blocks: Block[] = [];
  readonly wires: Wire[] = [];

  constructor(private readonly prefix = 'block') {}

  /** Draws a part in the way its kind says. */
  draw(instance: Instance): Block {
    return instance.kind.draw?.(instance, this) ?? this.block(instance, {});
  }

  /** Adds a block that stands for `instance`; what `block` leaves out follows from the description. */
  block(instance: Instance, block: Partial<Omit<Block, 'id'>>): Block {
    const { name, kind } = instance.part;
    const added: Block = {
      id: `${this.prefix}${this.blocks.length}`,
      shape: 'stage',
      title: name ?? kind,
      subtitle: name && block.title === undefined ? kind : undefined,
      lines: block.lines ?? describeValues(instance),
      paths: [instance.path],
      ...block,
    };
    this.blocks.push(added);
    return added;
  }

  /** Adds a block that is folded at first, and opens into the drawing of `inner`. */
  folded(instance: Instance, block: Partial<Omit<Block, 'id'>>, inner: Instance): Block {
    const added = this.block(instance, block);
    Sketch.inside(added).draw(inner);
    return added;
  }

  /** Folds the block, and returns the sketch that it opens into. */
  static inside(block: Block): Sketch {
    const sketch = new Sketch(`${block.id}_`);
    block.inside = { blocks: sketch.blocks, wires: sketch.wires };
    return sketch;
  }

  /** The way cells take. `link` is the part that carries them, if there is one. */
  flow(from: Block, to: Block, label?: string, link?: Instance): Wire {
    const wire = { from: from.id, to: to.id, label, path: link?.path };
    this.wires.push(wire);
    return wire;
  }

  /** Draws `helper` beside the way of the cells, with a loop from `served` to it and back. */
  loop(served: Block, helper: Instance, asks: string, answers: string, shape: Shape = 'control'): Block {
    const block = this.draw(helper);
    block.shape = shape;
    this.wires.push({ from: served.id, to: block.id, label: asks, answer: answers });
    return block;
  }
}
