import { formatNumber } from '../description/format.js';
import type { ExperimentResult, PointResult } from '../run/results.js';
import { curvePlot, sweepPlot } from './plot.js';
import {
  collectNotes,
  describeAccount,
  describePoint,
  describeRun,
  MARKS,
  summarizeExpectations,
  slaFailures,
} from './summary.js';
import { definitionOf, leadingMetrics, pointTables, sweepTable, type Table, type TableCell } from './tables.js';

const MOST_ROWS = 500;
const MOST_LISTED_METRICS = 2000;

/** Builds the results page from DOM nodes, never from markup, so that users' text stays text. */
export class ResultsPage {
  constructor(
    private readonly document: Document,
    private readonly plotWidth: number,
  ) {}

  section(experiment: ExperimentResult): HTMLElement {
    const { name, subject, points } = experiment;
    const single = points.length === 1;
    const badge = points.some(({ unstable }) => unstable)
      ? [this.element('span', 'badge', single ? 'unstable' : 'partly unstable')]
      : [];
    const slas = slaFailures(experiment);
    const verdicts = [...summarizeExpectations(experiment), ...slas].map(({ outcome, claim, found }) =>
      this.element(
        'li',
        '',
        this.element('span', outcome, MARKS[outcome]),
        ' ',
        this.element('code', '', claim),
        ' ',
        this.element('span', 'found', `→ ${found}`),
      ),
    );
    return this.element(
      'section',
      'experiment',
      this.element('h2', '', name, this.element('span', 'aside', ` on ${subject} `), ...badge),
      this.element('ul', 'verdicts', ...verdicts),
      ...collectNotes(experiment).map((note) => this.element('p', 'note', note)),
      ...(single
        ? this.point(experiment, points[0])
        : [this.plot(experiment), ...this.table(sweepTable(experiment)), this.pointPicker(experiment)]),
    );
  }

  private element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    className: string,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Tag] {
    const element = this.document.createElement(tag);
    if (className) element.className = className;
    element.append(...children);
    return element;
  }

  private select(label: string, options: string[]): HTMLSelectElement {
    const select = this.element('select', '', ...options.map((option) => this.element('option', '', option)));
    select.setAttribute('aria-label', label);
    return select;
  }

  private table({ head, rows }: Table): HTMLElement[] {
    if (rows.length === 0) return [];
    const row = (tag: 'th' | 'td', cells: TableCell[]): HTMLElement =>
      this.element(
        'tr',
        '',
        ...cells.map(({ text, aside, hint, outcome }) => {
          const cell = this.element(
            tag,
            outcome ?? '',
            text,
            ...(aside ? [' ', this.element('span', 'aside', aside)] : []),
          );
          if (hint) cell.title = hint;
          return cell;
        }),
      );
    const body = this.element('tbody', '', ...rows.slice(0, MOST_ROWS).map((cells) => row('td', cells)));
    const hidden =
      rows.length > MOST_ROWS
        ? [this.element('p', 'aside', `and ${formatNumber(rows.length - MOST_ROWS)} more rows`)]
        : [];
    return [
      this.element('div', 'table', this.element('table', '', this.element('thead', '', row('th', head)), body)),
      ...hidden,
    ];
  }

  private point(experiment: ExperimentResult, point: PointResult): HTMLElement[] {
    const run = point.run ? [describeRun(point.run), describeAccount(point.run)] : [];
    return [
      ...pointTables(experiment, point).flatMap((table) => this.table(table)),
      ...Object.entries(point.curves).map(([key, curve]) =>
        this.element(
          'figure',
          '',
          curvePlot(curve, { document: this.document, width: this.plotWidth }),
          this.element('figcaption', 'aside', `${key}: ${definitionOf(experiment, key)}`),
        ),
      ),
      ...run.map((line) => this.element('p', 'aside', line)),
    ];
  }

  private pointPicker(experiment: ExperimentResult): HTMLElement {
    const select = this.select(
      'Point',
      experiment.points.map((point) => describePoint(experiment, point)),
    );
    const body = this.element('div', '', ...this.point(experiment, experiment.points[0]));
    select.addEventListener('change', () =>
      body.replaceChildren(...this.point(experiment, experiment.points[select.selectedIndex])),
    );
    return this.element('details', '', this.element('summary', '', 'All metrics of one point'), select, body);
  }

  private plot(experiment: ExperimentResult): HTMLElement {
    const all = Object.keys(experiment.points[0].metrics).slice(0, MOST_LISTED_METRICS);
    const metrics = [...new Set([...leadingMetrics(experiment), ...all])];
    const figure = this.element('figure', '');
    if (metrics.length === 0) return figure;
    const select = this.select('Metric', metrics);
    const logarithmic = this.element('input', '');
    logarithmic.type = 'checkbox';
    const draw = (metric: string): void => {
      const { svg, legend, hasUnsettled } = sweepPlot(experiment, {
        document: this.document,
        metric,
        logarithmic: logarithmic.checked,
        width: this.plotWidth,
      });
      const keys = legend.map(({ label, colour, glyph }) => {
        const swatch = this.element('span', '', glyph);
        swatch.style.color = colour;
        return this.element('span', 'key', swatch, ` ${label}`);
      });
      const caption = [
        definitionOf(experiment, metric),
        'Bars are 95% intervals.',
        hasUnsettled && 'Hollow points had not settled.',
      ];
      figure.replaceChildren(
        svg,
        this.element('div', 'legend', ...keys),
        this.element('figcaption', 'aside', caption.filter(Boolean).join(' ')),
      );
    };
    for (const control of [select, logarithmic])
      control.addEventListener('change', () => draw(metrics[select.selectedIndex]));
    draw(metrics[0]);
    return this.element(
      'div',
      '',
      this.element('div', 'controls', select, this.element('label', '', logarithmic, ' log scale')),
      figure,
    );
  }
}
