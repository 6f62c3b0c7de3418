import { createConnection, ProposedFeatures } from 'vscode-languageserver/node.js';
import { LayoutThread } from '../diagram/layout-thread.js';
import { serve } from './service.js';
import { serveViews } from './views.js';

const connection = createConnection(ProposedFeatures.all);
const analyses = serve(connection, new URL('explanations/', import.meta.url));
const layout = new LayoutThread(new URL('layout-worker.js', import.meta.url));

serveViews(connection, analyses, layout, new URL('webview/', import.meta.url));
connection.listen();
