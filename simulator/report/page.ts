import { plural } from '../description/format.js';
import type { Window } from '../run/recording.js';
import type { PointResult } from '../run/results.js';
import type { Canvas } from './axes.js';
import { comparePoint, compareSweep, twinOf, type Comparison } from './comparison.js';
import { Elements, present, type Chart, type Child } from './elements.js';
import { historyPlots } from './history-plots.js';
import { curvePlot, distributionPlot, groupPlot } from './point-plots.js';
import {
  collectNotes,
  describeAccount,
  describeBottleneck,
  describePoint,
  describeRun,
  MARKS,
  slaFailures,
  summarizeExpectations,
} from './summary.js';
import { sweepPlot } from './sweep-plot.js';
import { definitionOf, groupsOf, leadingMetrics, pointTables, sweepTable } from './tables.js';
import { timelineView } from './timeline-view.js';
import type { ExperimentView } from './view.js';

const MOST_LISTED_METRICS = 2000;
const LEAST_PLOT_WIDTH = 330;
const MOST_PLOT_WIDTH = 720;
const PLOT_GAP = 16;

export type TimelineRequest = (point: number, window: Window) => void;

/** The results of one experiment. Its controls last, so that a reader can use them while the run fills it in. */
export class ExperimentSection {
  readonly element: HTMLElement;
  private readonly elements: Elements;
  private readonly metric: HTMLSelectElement;
  private readonly logarithmic: HTMLInputElement;
  private readonly picker: HTMLSelectElement;
  private readonly controls: HTMLElement;
  private readonly details: HTMLDetailsElement;
  private readonly slots: Record<'head' | 'curves' | 'sweep' | 'point' | 'timeline', HTMLElement>;
  private view!: ExperimentView;
  private width = MOST_PLOT_WIDTH;

  /** Without `requestTimeline` there is nothing that could record one, and none is offered. */
  constructor(
    document: Document,
    private readonly requestTimeline?: TimelineRequest,
  ) {
    const elements = (this.elements = new Elements(document));
    const [head, curves, sweep, point, timeline] = [0, 1, 2, 3, 4].map(() => elements.make('div'));
    this.slots = { head, curves, sweep, point, timeline };
    this.metric = elements.select('Metric', () => this.drawCurves());
    this.logarithmic = elements.input('checkbox', 'Log scale', () => this.drawCurves());
    this.picker = elements.select('Point', () => this.drawPoint());
    this.controls = elements.make(
      'div',
      'controls',
      this.metric,
      elements.make('label', '', this.logarithmic, ' log scale'),
    );
    this.details = elements.make('details', '', elements.make('summary', '', 'One point in full'), this.picker);
    this.details.addEventListener('toggle', () => this.drawPoint());
    this.element = elements.make(
      'section',
      'experiment',
      head,
      this.controls,
      curves,
      sweep,
      this.details,
      point,
      timeline,
    );
  }

  show(view: ExperimentView, width: number): this {
    this.view = view;
    this.width = width;
    this.element.setAttribute('aria-label', view.result.name);
    const isSweep = this.isSweep && view.result.points.length > 0;
    this.controls.hidden = this.details.hidden = !isSweep;
    this.fill('head', this.heading());
    this.drawCurves();
    this.fill('sweep', [...(isSweep ? this.sweep() : []), ...this.live()]);
    this.drawPoint();
    return this;
  }

  private get isSweep(): boolean {
    return (this.view.planned ?? this.view.result.points).length > 1;
  }

  private fill(slot: keyof ExperimentSection['slots'], children: Child[]): void {
    this.slots[slot].replaceChildren(...present(children));
  }

  private canvas(columns: number): Canvas {
    const fitting = Math.max(1, Math.min(columns, Math.floor((this.width + PLOT_GAP) / (LEAST_PLOT_WIDTH + PLOT_GAP))));
    const width = Math.floor((this.width - PLOT_GAP * (fitting - 1)) / fitting);
    return { document: this.elements.document, width: Math.max(240, Math.min(MOST_PLOT_WIDTH, width)) };
  }

  private charts(charts: (Chart | undefined)[], { width }: Canvas): HTMLElement {
    const figures = present(charts).map((chart) => this.elements.chart(chart));
    for (const figure of figures) figure.style.width = `${width}px`;
    return this.elements.make('div', 'charts', ...figures);
  }

  /** Verdicts are about all points, so there are none until all are in. */
  private heading(): Child[] {
    const { elements } = this;
    const { result, unfinished, planned = [] } = this.view;
    const { name, subject, points } = result;
    const progress = this.isSweep ? `, ${points.length} of ${plural(planned.length, 'point')} done` : '';
    const unstable = points.some((point) => point.unstable) && (this.isSweep ? 'partly unstable' : 'unstable');
    const badge = unfinished ? unfinished + progress : points.some(({ deadlock }) => deadlock) ? 'deadlock' : unstable;
    const title = elements.make('h2', '', name, elements.make('span', 'aside', ` on ${subject} `));
    if (badge) title.append(elements.make('span', `badge ${unfinished ?? ''}`, badge));
    if (unfinished) return [title];
    const verdicts = [...summarizeExpectations(result), ...slaFailures(result)].map(({ outcome, claim, found }) => {
      const mark = elements.make('span', outcome, MARKS[outcome]);
      return elements.make(
        'li',
        '',
        mark,
        ' ',
        elements.make('code', '', claim),
        ' ',
        elements.make('span', 'found', `→ ${found}`),
      );
    });
    const notes = collectNotes(result).map((note) => elements.make('p', 'note', note));
    return [title, elements.make('ul', 'verdicts', ...verdicts), ...notes];
  }

  private drawCurves(): void {
    const { result } = this.view;
    if (this.controls.hidden) return this.fill('curves', []);
    const all = Object.keys(result.points[0].metrics).slice(0, MOST_LISTED_METRICS);
    const metrics = [...new Set([...leadingMetrics(result), ...all])];
    const metric = metrics.at(this.elements.offer(this.metric, metrics));
    const chart = metric && sweepPlot(this.view, metric, this.logarithmic.checked, this.canvas(1));
    this.fill('curves', chart ? [this.elements.chart(chart)] : []);
  }

  private comparison({ summary, table }: Comparison): HTMLElement {
    const { elements } = this;
    return elements.make('div', 'comparison', elements.make('p', '', summary), elements.table(table));
  }

  private sweep(): Child[] {
    const { result, pinned } = this.view;
    const table = this.elements.table(sweepTable(result));
    table?.querySelectorAll('tbody tr').forEach((row, index) => {
      row.classList.add('choice');
      row.addEventListener('click', () => {
        this.picker.selectedIndex = index;
        this.details.open = true;
        this.drawPoint();
        this.details.scrollIntoView();
      });
    });
    return [pinned && this.comparison(compareSweep(result, pinned)), table];
  }

  private live(): Child[] {
    const { result, planned, live } = this.view;
    if (!live) return [];
    const canvas = this.canvas(3);
    const place =
      this.isSweep && this.elements.make('p', '', `So far at ${describePoint(result, planned![live.point])}:`);
    return [place, this.charts(historyPlots(live.history, canvas), canvas)];
  }

  private drawPoint(): void {
    const { result, timeline, unfinished } = this.view;
    const { elements, requestTimeline } = this;
    const index = elements.offer(
      this.picker,
      result.points.map((point) => describePoint(result, point)),
    );
    const point = this.isSweep && !this.details.open ? undefined : result.points.at(index);
    this.fill('point', point ? this.point(point) : []);
    if (!point?.run || !requestTimeline || unfinished) return this.fill('timeline', []);
    const request = (window: Window): void => requestTimeline(index, window);
    this.fill('timeline', [
      elements.make('h3', '', 'Timeline'),
      timeline?.point === index
        ? timelineView(elements, timeline.recording, this.width, request)
        : elements.button('Step through this run', () => request({ stride: 1 })),
    ]);
  }

  private point(point: PointResult): Child[] {
    const { elements } = this;
    const { result, pinned } = this.view;
    const { run, history, bottleneck, curves } = point;
    const twin = twinOf(result, point, pinned);
    const canvas = this.canvas(3);
    const charts = [
      groupPlot(point, twin, canvas),
      distributionPlot(point, twin, canvas),
      ...(history ? historyPlots(history, canvas, run!.warmup, groupsOf(point)) : []),
      ...Object.entries(curves).map(([key, curve]) => curvePlot(curve, `${key}: ${definitionOf(result, key)}`, canvas)),
    ];
    return [
      bottleneck && elements.make('p', 'note bottleneck', describeBottleneck(bottleneck)),
      twin && this.comparison(comparePoint(result, twin, point)),
      this.charts(charts, canvas),
      ...pointTables(result, point).flatMap((table) => [
        elements.table(table),
        table.note !== undefined && elements.make('p', 'aside', table.note),
      ]),
      ...(run ? [describeRun(run), describeAccount(run)] : []).map((line) => elements.make('p', 'aside', line)),
    ];
  }
}
