import { Sketch, type Block, type QueueRow, type Wire } from '../../simulator/description/sketch.js';
import type { Analysis } from '../check/analysis.js';

export interface Mark {
  severity: 'error' | 'warning';
  rule: string;
  message: string;
}

export interface MarkedBlock extends Block {
  marks: Mark[];
  queues?: (QueueRow & { marked?: Mark['severity'] })[];
}

/** One top-level part. */
export interface Panel {
  title: string;
  subtitle: string;
  blocks: MarkedBlock[];
  wires: Wire[];
}

/** All that is drawn, before layout. Plain JSON, so that layout can run on another thread. */
export type Picture = Panel[];

const MOST_PANELS = 24;

/** Puts the mark on the row or block of the part, or of the nearest part around it that is drawn. */
function mark(blocks: MarkedBlock[], path: string, finding: Mark): void {
  const owners = (at: string): boolean =>
    blocks.some((block) => [block, ...(block.queues ?? [])].some(({ paths }) => paths.includes(at)));
  while (path.includes('.') && !owners(path)) path = path.slice(0, path.lastIndexOf('.'));
  const inRow = (block: MarkedBlock): NonNullable<MarkedBlock['queues']>[number] | undefined =>
    block.queues?.find(({ paths }) => paths.includes(path));
  const block = blocks.find((each) => each.paths.includes(path) || inRow(each)) ?? blocks[0];
  const row = inRow(block);
  if (row && row.marked !== 'error') row.marked = finding.severity;
  block.marks.push(finding);
}

export function pictureOf({ roots, diagnostics }: Analysis): Picture {
  // A loop may declare many like switches; the first of them stands for the rest.
  const folded =
    roots.length > MOST_PANELS / 4
      ? (title: string): string => title.replace(/\[.*/, '')
      : (title: string): string => title;
  const families = [...new Set(roots.map(({ title }) => folded(title)))].slice(0, MOST_PANELS);
  return families.map((family) => {
    const members = roots.filter(({ title }) => folded(title) === family);
    const [root] = members;
    const sketch = new Sketch();
    sketch.draw(root);
    const blocks = sketch.blocks.map((block): MarkedBlock => ({ ...block, marks: [] }));
    for (const { part, severity, rule, message } of diagnostics) {
      if ((severity !== 'error' && severity !== 'warning') || part?.split('.')[0] !== root.path) continue;
      mark(blocks, part, { severity, rule, message });
    }
    const subtitle =
      root.kind.role.keyword + (members.length > 1 ? `, the first of ${family} × ${members.length}` : '');
    return { title: root.title, subtitle, blocks, wires: sketch.wires };
  });
}
