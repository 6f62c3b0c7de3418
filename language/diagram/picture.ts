import { instantiate } from '../../simulator/catalogue.js';
import type { Instance } from '../../simulator/description/instance.js';
import { Sketch } from '../../simulator/description/sketch.js';
import type { PointResult } from '../../simulator/run/results.js';
import type { Analysis } from '../check/analysis.js';
import { fold } from './folding.js';
import { graphOf, Owners, type Panel, type Picture } from './panel.js';
import { addReadings } from './readings.js';

/** The results of one point of one of the design's experiments. */
export interface Measurement {
  experiment: string;
  point: number;
  result: Pick<PointResult, 'metrics' | 'bottleneck' | 'unstable'>;
}

export interface View {
  /** The keys of the blocks and panels that the reader has folded, or opened if they start folded. */
  toggled?: readonly string[];
  measured?: Measurement;
}

/** A panel and the part that it shows. */
export interface Drawn {
  panel: Panel;
  root: Instance;
}

const MOST_PANELS = 24;

function panelOf(root: Instance, subtitle: string, { diagnostics }: Analysis, marked: boolean): Panel {
  const sketch = new Sketch();
  sketch.draw(root);
  const graph = graphOf(sketch, root.path);
  const panel = { key: root.path, title: root.title, subtitle, paths: [root.path], marks: [], ...graph };
  const owners = new Owners(panel);
  for (const { part, severity, rule, message } of marked ? diagnostics : []) {
    if ((severity !== 'error' && severity !== 'warning') || part?.split('.')[0] !== root.path) continue;
    const { target, block } = owners.of(part);
    for (const each of new Set([target, block ?? target])) {
      (each === panel ? panel.blocks[0] : each).marks.push({ severity, rule, message });
    }
  }
  return panel;
}

function asWritten(analysis: Analysis): Drawn[] {
  const { roots } = analysis;
  // A loop may declare many like switches; the first of them stands for the rest.
  const familyOf = ({ title }: Instance): string =>
    roots.length > MOST_PANELS / 4 ? title.replace(/\[.*/, '') : title;
  return [...new Set(roots.map(familyOf))].slice(0, MOST_PANELS).map((family) => {
    const members = roots.filter((each) => familyOf(each) === family);
    const [root] = members;
    const subtitle =
      root.kind.role.keyword + (members.length > 1 ? `, the first of ${family} × ${members.length}` : '');
    return { root, panel: panelOf(root, subtitle, analysis, true) };
  });
}

/** A `set` or a sweep may change any part, so numbers go only on a drawing of what was run. */
function asRun(analysis: Analysis, { experiment, point, result }: Measurement): Drawn | undefined {
  const run = analysis.design.experiments.find(({ name }) => name === experiment)?.points.at(point);
  if (!run || analysis.malformed) return undefined;
  const root = instantiate(run.subject);
  const settings = run.settings.flatMap(({ path, text, swept }) => (swept ? `${path} = ${text}` : []));
  const subtitle = `in ${experiment}${settings.length > 0 ? ` at ${settings.join(', ')}` : ''}`;
  const content = (part: unknown): string => JSON.stringify(part);
  const unchanged = analysis.roots.some(({ part }) => part.path === root.path && content(part) === content(root.part));
  const panel = panelOf(root, subtitle, analysis, unchanged);
  addReadings(panel, root, result);
  return { root, panel };
}

/** The part that was measured comes first. */
export function draw(analysis: Analysis, { toggled = [], measured }: View = {}): Drawn[] {
  const run = measured && asRun(analysis, measured);
  const others = asWritten(analysis).filter(({ root }) => root.path !== run?.root.path);
  const drawn = [...(run ? [run] : []), ...others];
  for (const { panel } of drawn) fold(panel, new Set(toggled));
  return drawn;
}

export function pictureOf(analysis: Analysis, view?: View): Picture {
  return draw(analysis, view).map(({ panel }) => panel);
}
