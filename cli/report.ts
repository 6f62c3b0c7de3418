import type { Analysis } from '../language/check/analysis.js';
import { checkWritable } from '../language/files/write-whole.js';
import { UsageError, type SimulateOptions } from '../language/library.js';
import { reportPage } from '../language/report/html.js';
import type { ExperimentResult } from '../simulator/run/results.js';
import { save } from './output.js';

export function checkReportPath(path: string): void {
  if (!/\.html?$/i.test(path))
    throw new UsageError(`a report is a web page, so its name ends in .html, unlike ${path}`);
  checkWritable(path);
}

export async function writeReport(
  path: string,
  analyses: readonly Analysis[],
  experiments: readonly ExperimentResult[],
  { set = [], experiment }: SimulateOptions,
): Promise<void> {
  // The layout engine is slow to load.
  const { renderSvg } = await import('../language/diagram/svg.js');
  const command = [
    'simulate',
    ...analyses.map(({ program }) => program.main.path),
    ...set.flatMap((setting) => ['--set', setting]),
    ...(experiment === undefined ? [] : ['--experiment', experiment]),
  ];
  const options = { assets: new URL('webview/', import.meta.url), render: renderSvg, commands: [command] };
  await save(path, await reportPage(analyses, experiments, options));
}
