import type { LanguageClient } from 'vscode-languageclient/node.js';
import { REPORT_REQUEST, type ReportParameters } from '../language/editor/protocol.js';
import { resultsCsv } from '../simulator/report/csv.js';
import { nameOf } from './documents.js';
import type { Outcomes } from './outcomes.js';
import { saveAs } from './saving.js';
import type { ExportFormat } from './webview/state.js';

/** Saves the finished experiments as the command line prints them when it is run beside the design. */
export async function exportResults(
  client: LanguageClient,
  outcomes: Outcomes | undefined,
  format: ExportFormat,
): Promise<void> {
  if (!outcomes?.finished.length) throw new Error('There are no results to export. Simulate first.');
  const { document, finished, stale } = outcomes;
  if (stale && format === 'html')
    throw new Error('The design has changed since these results, and a report holds both. Simulate again first.');
  const experiments = finished.map((experiment) => ({ ...experiment, path: nameOf(document) }));
  const report: ReportParameters = { uri: client.code2ProtocolConverter.asUri(document.uri), experiments: finished };
  const contents = {
    csv: () => resultsCsv(experiments),
    json: () => `${JSON.stringify({ schema: 1, experiments }, undefined, 2)}\n`,
    html: () => client.sendRequest<string>(REPORT_REQUEST, report),
  };
  await saveAs(document, format, contents[format]);
}
