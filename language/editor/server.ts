import { startLanguageServer } from 'langium/lsp';
import { NodeFileSystem } from 'langium/node';
import { createConnection, ProposedFeatures } from 'vscode-languageserver/node.js';
import type { Analysis } from '../check/analysis.js';
import { jobsOf } from '../check/jobs.js';
import { LayoutThread } from '../diagram/layout-thread.js';
import { pictureOf } from '../diagram/picture.js';
import { fileName } from './diagnostics.js';
import {
  DIAGRAM_REQUEST,
  JOBS_REQUEST,
  type DiagramResponse,
  type JobsParameters,
  type JobsResponse,
} from './protocol.js';
import { createEditorServices } from './services.js';

const connection = createConnection(ProposedFeatures.all);
const { shared, analyses } = createEditorServices({ connection, ...NodeFileSystem });
const layout = new LayoutThread(new URL('layout-worker.js', import.meta.url));

function firstFault({ diagnostics }: Analysis): string | undefined {
  const fault = diagnostics.find(({ severity }) => severity === 'malformed');
  return fault && `${fileName(fault.file.path)}:${fault.file.positionAt(fault.span.start).line}: ${fault.message}`;
}

connection.onRequest(DIAGRAM_REQUEST, async ({ uri }: { uri: string }): Promise<DiagramResponse> => {
  const analysis = analyses.of(uri);
  return { svg: await layout.render(pictureOf(analysis)), malformed: firstFault(analysis) };
});

connection.onRequest(JOBS_REQUEST, ({ uri, experiment }: JobsParameters): JobsResponse => {
  const analysis = analyses.of(uri);
  return {
    jobs: jobsOf([analysis], experiment),
    sources: [...analysis.program.files.keys()],
    malformed: firstFault(analysis),
  };
});

startLanguageServer(shared);
