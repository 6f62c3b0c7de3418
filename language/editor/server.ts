import { startLanguageServer } from 'langium/lsp';
import { NodeFileSystem } from 'langium/node';
import { createConnection, ProposedFeatures } from 'vscode-languageserver/node.js';
import { LayoutThread } from '../diagram/layout-thread.js';
import { createEditorServices } from './services.js';
import { serveViews } from './views.js';

const connection = createConnection(ProposedFeatures.all);
const { shared, analyses } = createEditorServices({ connection, ...NodeFileSystem });
const layout = new LayoutThread(new URL('layout-worker.js', import.meta.url));

serveViews(connection, analyses, layout, new URL('webview/', import.meta.url));
startLanguageServer(shared);
