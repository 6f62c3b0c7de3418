import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { formatValue } from '../../simulator/report/metric-text.js';
import { describeOutcome, MARKS, summarizeExpectations } from '../../simulator/report/summary.js';
import { experimentText } from '../../simulator/report/text.js';
import { allHold, type ExperimentResult } from '../../simulator/run/results.js';
import type { Analysis } from '../check/analysis.js';
import { checkReport, diagnosticText } from '../check/report.js';
import { escapeXml } from '../diagram/markup.js';
import type { Picture } from '../diagram/panel.js';
import { pictureOf } from '../diagram/picture.js';
import { element } from './markup.js';
import { repetition } from './repetition.js';

export interface ReportOptions {
  /** The folder of the built `report.js` and `report.css`. */
  assets: URL;
  render(picture: Picture): Promise<string>;
  /** The arguments of each `crosspoint` command that it takes to repeat the runs. */
  commands: string[][];
  /** What to call a file. */
  nameOf?(path: string): string;
}

const MOST_FIGURES = 500;

function contents(experiments: readonly ExperimentResult[]): string {
  const items = experiments.map((experiment, index) => {
    const outcome = allHold([experiment]) ? 'kept' : 'missed';
    const mark = summarizeExpectations(experiment).length > 0 ? element('span', MARKS[outcome], outcome) : '·';
    const place = element('span', `${experiment.path}:${experiment.line}`, 'aside');
    return `<li>${mark} <a href="#experiment${index}">${escapeXml(experiment.name)}</a> ${place}</li>`;
  });
  return `<ul class="verdicts">${items.join('')}</ul>`;
}

async function design(analysis: Analysis, { render, nameOf = String }: ReportOptions): Promise<string> {
  const { files } = checkReport([analysis]);
  const findings = files.flatMap(({ path, diagnostics }) =>
    diagnostics.map((each) =>
      element('pre', diagnosticText(nameOf(path), each).trimEnd(), each.severity === 'error' ? 'missed' : 'undecided'),
    ),
  );
  const figures = Object.entries(files[0].figures);
  const rows = figures
    .slice(0, MOST_FIGURES)
    .map(([name, figure]) => `<div>${element('dt', name)}${element('dd', formatValue(figure))}</div>`);
  return [
    element('h2', nameOf(analysis.program.main.path)),
    `<div class="drawing">${await render(pictureOf(analysis))}</div>`,
    element('h3', 'Findings'),
    findings.join('') || element('p', 'No errors and no warnings.'),
    element('h3', 'Figures'),
    `<dl class="figures">${rows.join('')}</dl>`,
    figures.length > rows.length ? element('p', `and ${figures.length - rows.length} more`, 'aside') : '',
  ].join('\n');
}

/** The script puts the plots in place of the text, which is what a viewer without scripts shows. */
async function results(
  experiment: ExperimentResult,
  analysis: Analysis,
  render: ReportOptions['render'],
): Promise<string> {
  const point = experiment.points.length - 1;
  const result = experiment.points[point];
  const measured = { experiment: experiment.name, point, result };
  const hasMetrics = Object.keys(result.metrics).length > 0;
  const svg = hasMetrics ? await render(pictureOf(analysis, { measured }).slice(0, 1)) : '';
  return `${element('pre', experimentText(experiment), 'results')}<div class="drawing">${svg}</div>`;
}

/** One page that needs no other file and may load none. */
export async function reportPage(
  analyses: readonly Analysis[],
  ran: readonly ExperimentResult[],
  options: ReportOptions,
): Promise<string> {
  const { assets, render, nameOf = String } = options;
  const [script, style] = ['report.js', 'report.css'].map((name) => readFileSync(new URL(name, assets), 'utf8'));
  const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const experiments = ran.map((experiment) => ({ ...experiment, path: nameOf(experiment.path) }));
  const sections: string[] = [];
  for (const analysis of analyses) {
    sections.push(`<section>${await design(analysis, options)}</section>`);
    for (const [index, experiment] of experiments.entries()) {
      if (ran[index].path !== analysis.program.main.path) continue;
      sections.push(`<section id="experiment${index}">${await results(experiment, analysis, render)}</section>`);
    }
  }
  const title = analyses.length === 1 ? nameOf(analyses[0].program.main.path) : `${analyses.length} designs`;
  const malformed = analyses.filter((analysis) => analysis.malformed).length;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${allowed(style)}; script-src ${allowed(script)}; base-uri 'none'; form-action 'none'">
${element('title', `Crosspoint report: ${title}`)}
<style>${style}</style>
</head>
<body>
<header>${element('h1', `Crosspoint report: ${title}`)}${element('p', describeOutcome(experiments, malformed))}${contents(experiments)}</header>
<main>
${sections.join('\n')}
<section id="repeat">${await repetition(analyses, options.commands, nameOf)}</section>
</main>
<script id="results" type="application/json">${JSON.stringify({ schema: 1, experiments }).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
