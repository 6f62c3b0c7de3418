import type { Block, QueueRow, Wire } from '../../simulator/description/sketch.js';

export interface Mark {
  severity: 'error' | 'warning';
  rule: string;
  message: string;
}

/** A number from a run, in words. */
export interface Reading {
  text: string;
  /** Its definition and interval. */
  hint?: string;
  /** A share of 1, to be drawn as a bar. */
  gauge?: number;
  /** It is a loss. */
  bad?: boolean;
}

/** Anything in a picture that stands for parts of the design. */
export interface Target {
  /** Stays the same while the text is edited, for as long as the thing is there. */
  key: string;
  paths: string[];
  marks: Mark[];
  readings?: Reading[];
  /** Why it is the bottleneck, if it is. */
  bottleneck?: string;
  /** Absent if there is nothing to fold. */
  folded?: boolean;
}

export interface MarkedBlock extends Omit<Block, 'queues' | 'inside'>, Target {
  queues?: (QueueRow & Target)[];
  inside?: Graph;
}

export type MarkedWire = Wire & Target;

export interface Graph {
  blocks: MarkedBlock[];
  wires: MarkedWire[];
}

/** One top-level part. */
export interface Panel extends Graph, Target {
  title: string;
  subtitle: string;
}

/** All that is drawn, before layout. Plain JSON, so that layout can run on another thread. */
export type Picture = Panel[];

export function graphOf({ blocks, wires }: { blocks: Block[]; wires: Wire[] }, around: string): Graph {
  const target = (paths: string[], name: string, standIn = around): Target => ({
    key: `${paths.at(0) ?? standIn} ${name}`,
    paths,
    marks: [],
  });
  return {
    blocks: blocks.map((block) => ({
      ...block,
      ...target(block.paths, block.title, (block.queues ?? block.inside?.blocks)?.at(0)?.paths.at(0)),
      queues: block.queues?.map((row) => ({ ...row, ...target(row.paths, 'queue') })),
      inside: block.inside && graphOf(block.inside, block.paths.at(0) ?? around),
    })),
    wires: wires.map((wire) => ({ ...wire, ...target(wire.bundle ?? (wire.path ? [wire.path] : []), 'wire') })),
  };
}

/** Those inside open blocks too. */
export function allBlocks({ blocks }: Graph): MarkedBlock[] {
  return blocks.flatMap((block) => [block, ...(block.inside ? allBlocks(block.inside) : [])]);
}

export function allWires(graph: Graph): MarkedWire[] {
  return [graph, ...allBlocks(graph).flatMap(({ inside }) => inside ?? [])].flatMap(({ wires }) => wires);
}

export function targetsIn(graph: Graph): Target[] {
  return [...allBlocks(graph).flatMap((block) => [block, ...(block.queues ?? [])]), ...allWires(graph)];
}

export function severityOf({ marks }: Target): Mark['severity'] | undefined {
  return marks.some(({ severity }) => severity === 'error') ? 'error' : marks.at(0)?.severity;
}

/** Finds what stands for a part in a panel: its own row, block or wire, or that of the nearest part around it. */
export class Owners {
  /** `block` is the one that a row is in. */
  private readonly byPath = new Map<string, { target: Target; block?: MarkedBlock }>();

  constructor(private readonly panel: Panel) {
    const add = (target: Target, block?: MarkedBlock): void => {
      for (const path of target.paths) if (!this.byPath.has(path)) this.byPath.set(path, { target, block });
    };
    for (const block of allBlocks(panel)) {
      add(block);
      for (const row of block.queues ?? []) add(row, block);
    }
    for (const wire of allWires(panel)) add(wire);
  }

  of(path: string): { target: Target; block?: MarkedBlock } {
    while (path.includes('.') && !this.byPath.has(path)) path = path.slice(0, path.lastIndexOf('.'));
    return this.byPath.get(path) ?? { target: this.panel };
  }
}
