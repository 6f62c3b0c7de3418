import { readdirSync } from 'node:fs';
import { URI } from 'langium';
import {
  CompletionItemKind,
  InsertTextFormat,
  InsertTextMode,
  type CompletionItem,
  type CompletionParams,
} from 'vscode-languageserver';
import type { Choice } from '../evaluation/suggest.js';
import { pathOf, type Analyses } from './analyses.js';
import { choicesAt } from './choices.js';
import { Insertions } from './insertions.js';

const ITEM_KINDS: Record<Choice['category'], CompletionItemKind> = {
  keyword: CompletionItemKind.Keyword,
  role: CompletionItemKind.Keyword,
  kind: CompletionItemKind.Class,
  property: CompletionItemKind.Property,
  port: CompletionItemKind.Interface,
  part: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  function: CompletionItemKind.Function,
  option: CompletionItemKind.EnumMember,
  unit: CompletionItemKind.Unit,
  result: CompletionItemKind.Field,
  rule: CompletionItemKind.Reference,
};

export const TRIGGER_CHARACTERS = ['.', '"', '/'];

const SUGGEST_AGAIN = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

export interface CompletionAbilities {
  snippets: boolean;
  commands: boolean;
}

/** The designs and folders that the path of an import can go on with. */
function importItems(
  analyses: Analyses,
  path: string,
  written: string,
  { position }: CompletionParams,
): CompletionItem[] {
  const folder = written.replace(/[^/\\]*$/, '');
  const range = {
    start: { ...position, character: position.character - written.length + folder.length },
    end: position,
  };
  try {
    return readdirSync(URI.parse(analyses.resolve(path, `${folder}.`)).fsPath, { withFileTypes: true })
      .filter((entry) =>
        entry.isDirectory() ? !/^\.|^node_modules$/.test(entry.name) : entry.name.endsWith('.switch'),
      )
      .filter(({ name }) => analyses.resolve(path, folder + name) !== path)
      .map((entry) => {
        const label = entry.isDirectory() ? `${entry.name}/` : entry.name;
        const kind = entry.isDirectory() ? CompletionItemKind.Folder : CompletionItemKind.File;
        return { label, kind, textEdit: { range, newText: label } };
      });
  } catch {
    // The folder is not there, or not typed out yet.
    return [];
  }
}

export function completionsAt(
  analyses: Analyses,
  parameters: CompletionParams,
  { snippets, commands }: CompletionAbilities,
): CompletionItem[] {
  const { textDocument, position, context } = parameters;
  const document = analyses.documents.get(textDocument.uri);
  if (!document) return [];
  const [path, text, offset] = [pathOf(document.uri), document.getText(), document.offsetAt(position)];
  const before = text.slice(document.offsetAt({ ...position, character: 0 }), offset);
  const imported = /^\s*import\s*"([^"]*)$/.exec(before);
  if (imported) return importItems(analyses, path, imported[1], parameters);
  // A dot after a digit or another dot is part of a number or a range.
  const trigger = context?.triggerCharacter;
  if (trigger && (trigger !== '.' || /(?:\b\d[\d_]*|\.)\.$/.test(before))) return [];

  const found = choicesAt(analyses.lastParsed(path) ?? analyses.fileOf(path), text, offset, analyses);
  if (!found) return [];
  const { span, choices, file } = found;
  const range = { start: document.positionAt(span.start), end: document.positionAt(span.end) };
  const insertions = new Insertions(file, text, span, snippets);
  const unique = new Map(choices.toReversed().map((choice) => [choice.label, choice]));
  return choices
    .filter((choice) => unique.get(choice.label) === choice)
    .map((choice, index): CompletionItem => {
      const { label, category, detail, doc } = choice;
      const { text: newText, continues } = insertions.of(choice);
      return {
        label,
        kind: ITEM_KINDS[category],
        detail,
        documentation: doc === undefined ? undefined : { kind: 'markdown', value: doc },
        sortText: String(index).padStart(6, '0'),
        textEdit: { range, newText },
        insertTextFormat: snippets ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
        insertTextMode: InsertTextMode.adjustIndentation,
        command: continues && commands ? SUGGEST_AGAIN : undefined,
      };
    });
}
