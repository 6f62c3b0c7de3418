import * as lsp from 'vscode-languageserver';
import { actionsIn } from './actions.js';
import { Analyses, DATA_FILES, isDesign, pathOf } from './analyses.js';
import { coloursOf, LEGEND } from './colours.js';
import { completionsAt, TRIGGER_CHARACTERS } from './completion.js';
import { formattingOf } from './formatting.js';
import { hintsIn } from './hints.js';
import { hoverAt } from './hover.js';
import { definitionsAt, lensesOf } from './navigation.js';
import { flatOutline, foldsOf, outlineOf } from './outline.js';
import { EXPLAIN_COMMAND, TRUSTED_NOTIFICATION, type InitializationOptions } from './protocol.js';
import { Publisher } from './publisher.js';
import { highlightsAt, References } from './references.js';
import { renamableAt, rename } from './rename.js';

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  completionProvider: { triggerCharacters: TRIGGER_CHARACTERS },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true },
  inlayHintProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
};

/** Asks for the text of data files as it is typed, and to be asked for fixes in them. */
function followDataFiles({ client }: lsp.Connection, { textDocument }: lsp.ClientCapabilities): void {
  const files = { documentSelector: DATA_FILES };
  void client.register(lsp.DidOpenTextDocumentNotification.type, files);
  void client.register(lsp.DidChangeTextDocumentNotification.type, {
    ...files,
    syncKind: lsp.TextDocumentSyncKind.Incremental,
  });
  void client.register(lsp.DidCloseTextDocumentNotification.type, files);
  if (textDocument?.codeAction?.dynamicRegistration) void client.register(lsp.CodeActionRequest.type, files);
}

/** Answers the standard protocol. `explanations` is the folder that has a page for each rule. */
export function serve(connection: lsp.Connection, explanations: URL): Analyses {
  const analyses = new Analyses();
  const references = new References(analyses);
  let client: lsp.ClientCapabilities = {};
  let commands = false;

  connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
    client = capabilities;
    const options = initializationOptions as InitializationOptions | undefined;
    commands = options?.commands === true;
    analyses.trusted = options?.trusted !== false;
    analyses.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    return {
      capabilities: { ...CAPABILITIES, codeLensProvider: commands ? {} : undefined },
      serverInfo: { name: 'Crosspoint' },
    };
  });
  connection.onInitialized(() => {
    // A design may read files of any name, such as a trace.
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      void connection.client.register(lsp.DidChangeWatchedFilesNotification.type, {
        watchers: [{ globPattern: '**/*' }],
      });
    if (client.textDocument?.synchronization?.dynamicRegistration) followDataFiles(connection, client);
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = analyses.folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
      analyses.folders = [...kept, ...added.map(({ uri }) => uri)];
      publisher.schedule();
    });
  });

  const linkTo = (rule: string): string =>
    commands
      ? `command:${EXPLAIN_COMMAND}?${encodeURIComponent(JSON.stringify([rule]))}`
      : new URL(`${rule}.md`, explanations).href;
  const publisher = new Publisher(connection, analyses, linkTo, () => {
    if (client.workspace?.inlayHint?.refreshSupport) void connection.languages.inlayHint.refresh();
    if (client.workspace?.semanticTokens?.refreshSupport) void connection.languages.semanticTokens.refresh();
  });

  connection.onNotification(TRUSTED_NOTIFICATION, () => {
    analyses.trusted = true;
    publisher.schedule();
  });
  connection.onCompletion((parameters) => {
    const snippets = client.textDocument?.completion?.completionItem?.snippetSupport === true;
    const items = completionsAt(analyses, parameters, { snippets, commands });
    publisher.schedule();
    return { isIncomplete: false, items };
  });
  connection.onHover((at) => hoverAt(...analyses.at(at)));
  connection.onDefinition((at) => {
    const links = definitionsAt(...analyses.at(at));
    return client.textDocument?.definition?.linkSupport
      ? links
      : links.map(({ targetUri, targetSelectionRange }) => ({ uri: targetUri, range: targetSelectionRange }));
  });
  connection.onReferences((at) => references.at(...analyses.at(at), at.context.includeDeclaration));
  connection.onDocumentHighlight((at) => highlightsAt(...analyses.at(at)));
  connection.onPrepareRename((at) => renamableAt(...analyses.at(at)));
  connection.onRenameRequest((at) => rename(...analyses.at(at), at.newName, references, analyses));
  connection.onDocumentSymbol(({ textDocument: { uri } }) => {
    const outline = outlineOf(analyses.fileOf(uri).root.statements);
    return client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport ? outline : flatOutline(outline, uri);
  });
  connection.onFoldingRanges(({ textDocument }) => foldsOf(analyses.read(textDocument.uri)));
  connection.onCodeLens(({ textDocument }) => lensesOf(analyses.fileOf(textDocument.uri)));
  connection.onDocumentFormatting(({ textDocument }) => formattingOf(analyses.fileOf(textDocument.uri)));
  connection.onCodeAction(({ textDocument: { uri }, range }) => {
    const open = analyses.documents.get(uri);
    if (!open || isDesign(open)) return actionsIn(analyses.of(uri), range, commands);
    return analyses.designs().flatMap((design) => actionsIn(analyses.of(design.uri), range, commands, pathOf(uri)));
  });
  connection.languages.semanticTokens.on(({ textDocument }) => coloursOf(analyses.of(textDocument.uri)));
  connection.languages.inlayHint.on(({ textDocument, range }) => hintsIn(analyses.of(textDocument.uri), range));
  analyses.documents.listen(connection);
  return analyses;
}
