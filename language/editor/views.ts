import { posix } from 'node:path';
import { URI } from 'langium';
import type { Connection, Location as ProtocolLocation } from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import { jobsOf } from '../check/jobs.js';
import type { LayoutThread } from '../diagram/layout-thread.js';
import { draw } from '../diagram/picture.js';
import { sourcesOf } from '../diagram/sources.js';
import { reportPage } from '../report/html.js';
import type { Location } from '../syntax/source-file.js';
import type { Analyses } from './analyses.js';
import { fileName } from './diagnostics.js';
import { rangeOf } from './positions.js';
import {
  DIAGRAM_REQUEST,
  EXPERIMENTS_REQUEST,
  JOBS_REQUEST,
  REPORT_REQUEST,
  type DiagramParameters,
  type DiagramResponse,
  type ExperimentsResponse,
  type JobsParameters,
  type JobsResponse,
  type ReportParameters,
} from './protocol.js';

function firstFault({ diagnostics }: Analysis): string | undefined {
  const fault = diagnostics.find(({ severity }) => severity === 'malformed');
  return fault && `${fileName(fault.file.path)}:${fault.file.positionAt(fault.span.start).line}: ${fault.message}`;
}

const placeOf = (location: Location): ProtocolLocation => ({ uri: location.file.path, range: rangeOf(location) });

/** Answers the requests of the diagram, the results and the Testing view. `assets` is the folder of the report's. */
export function serveViews(connection: Connection, analyses: Analyses, layout: LayoutThread, assets: URL): void {
  connection.onRequest(DIAGRAM_REQUEST, async ({ uri, ...view }: DiagramParameters): Promise<DiagramResponse> => {
    const analysis = analyses.of(uri);
    const drawn = draw(analysis, view);
    const sources = drawn
      .flatMap((each) => sourcesOf(analysis.record, each))
      .map(({ key, declaration, extents }) => ({
        key,
        declaration: placeOf(declaration),
        extents: extents.map(placeOf),
      }));
    return { svg: await layout.render(drawn.map(({ panel }) => panel)), sources, malformed: firstFault(analysis) };
  });

  connection.onRequest(JOBS_REQUEST, ({ uri, experiment }: JobsParameters): JobsResponse => {
    const analysis = analyses.of(uri);
    return {
      jobs: jobsOf([analysis], experiment),
      sources: [...analysis.program.files.keys(), ...analysis.program.dataFiles.paths],
      malformed: firstFault(analysis),
    };
  });

  connection.onRequest(EXPERIMENTS_REQUEST, ({ uri }: { uri: string }): ExperimentsResponse => {
    const analysis = analyses.of(uri);
    const experiments = analysis.design.experiments.map(({ name, line }) => ({ name, line }));
    return { experiments, malformed: firstFault(analysis) };
  });

  connection.onRequest(REPORT_REQUEST, ({ uri, experiments }: ReportParameters): Promise<string> => {
    const analysis = analyses.of(uri);
    const nameOf = (path: string): string => posix.relative(posix.dirname(URI.parse(uri).path), URI.parse(path).path);
    const command = ['simulate', nameOf(uri)];
    const all = experiments.length === analysis.design.experiments.length;
    const commands = all ? [command] : experiments.map(({ name }) => [...command, '--experiment', name]);
    return reportPage([analysis], experiments, {
      assets,
      commands,
      nameOf,
      render: (picture) => layout.render(picture),
    });
  });
}
