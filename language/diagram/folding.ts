import { targetsIn, type Graph, type MarkedBlock, type Panel, type Target } from './panel.js';

/** What is folded away stays findable: its findings, its source and the bottleneck go to what hides it. */
function absorb(into: Target, hidden: Target[]): void {
  into.paths = [...into.paths, ...hidden.flatMap(({ paths }) => paths)];
  const marks = [into, ...hidden].flatMap((each) => each.marks);
  into.marks = [...new Map(marks.map((mark) => [`${mark.rule} ${mark.message}`, mark])).values()];
  into.bottleneck ??= hidden.find(({ bottleneck }) => bottleneck)?.bottleneck;
}

/** The blocks that hang below it, and those that hang below them. */
export function helpersOf(block: MarkedBlock, graph: Graph): MarkedBlock[] {
  return graph.wires
    .filter(({ from, answer }) => from === block.id && answer !== undefined)
    .map(({ to }) => graph.blocks.find(({ id }) => id === to)!)
    .flatMap((helper) => [helper, ...helpersOf(helper, graph)]);
}

function foldGraph(graph: Graph, toggled: ReadonlySet<string>): void {
  for (const block of graph.blocks) {
    if (!graph.blocks.includes(block)) continue;
    const { inside, drawing, queues, key } = block;
    if (inside) {
      block.folded = !toggled.has(key);
      if (block.folded) absorb(block, targetsIn(inside));
      if (block.folded) block.inside = undefined;
      else foldGraph(inside, toggled);
      continue;
    }
    const helpers = helpersOf(block, graph);
    if (drawing || queues || helpers.length > 0) block.folded = toggled.has(key);
    if (!block.folded) continue;
    absorb(block, [...(queues ?? []), ...targetsIn({ blocks: helpers, wires: [] })]);
    Object.assign(block, { lines: [], drawing: undefined, queues: undefined });
    graph.blocks = graph.blocks.filter((each) => !helpers.includes(each));
    graph.wires = graph.wires.filter((wire) => !helpers.some(({ id }) => id === wire.to || id === wire.from));
  }
}

/** A block that holds another part's drawing starts folded, and all else open. `toggled` are the exceptions. */
export function fold(panel: Panel, toggled: ReadonlySet<string>): void {
  panel.folded = toggled.has(panel.key);
  if (!panel.folded) return foldGraph(panel, toggled);
  absorb(panel, targetsIn(panel));
  Object.assign(panel, { blocks: [], wires: [] });
}
