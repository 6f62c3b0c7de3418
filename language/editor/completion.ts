import type { LangiumDocument } from 'langium';
import type { CompletionProvider } from 'langium/lsp';
import {
  CompletionItemKind,
  type CompletionItem,
  type CompletionList,
  type CompletionParams,
} from 'vscode-languageserver';
import type { Choice } from '../evaluation/suggest.js';
import type { Analyses } from './analyses.js';
import { choicesAt } from './choices.js';

const ITEM_KINDS: Record<Choice['category'], CompletionItemKind> = {
  keyword: CompletionItemKind.Keyword,
  role: CompletionItemKind.Keyword,
  kind: CompletionItemKind.Class,
  property: CompletionItemKind.Property,
  part: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  function: CompletionItemKind.Function,
  option: CompletionItemKind.EnumMember,
  unit: CompletionItemKind.Unit,
  result: CompletionItemKind.Field,
  rule: CompletionItemKind.Reference,
};

export class Completion implements CompletionProvider {
  readonly completionOptions = { triggerCharacters: ['.'] };

  constructor(private readonly analyses: Analyses) {}

  getCompletion({ uri, textDocument }: LangiumDocument, { position, context }: CompletionParams): CompletionList {
    const text = textDocument.getText();
    const offset = textDocument.offsetAt(position);
    // A dot after a digit or another dot is part of a number or a range.
    if (
      context?.triggerCharacter === '.' &&
      /(?:\b\d[\d_]*|\.)\.$/.test(text.slice(Math.max(0, offset - 32), offset))
    ) {
      return { isIncomplete: false, items: [] };
    }
    const { span, choices } = choicesAt(uri.toString(), text, offset, this.analyses.workspace);
    const range = { start: textDocument.positionAt(span.start), end: textDocument.positionAt(span.end) };
    const startsStatement = /(?:^|[{;\r\n])[ \t]*$/.test(text.slice(Math.max(0, span.start - 200), span.start));
    const assigns = startsStatement && !/^[ \t]*=/.test(text.slice(span.end, span.end + 32));
    const unique = new Map(choices.toReversed().map((choice) => [choice.label, choice]));
    const items = choices
      .filter((choice) => unique.get(choice.label) === choice)
      .map(({ label, category, detail, doc }, index): CompletionItem => ({
        label,
        kind: ITEM_KINDS[category],
        detail,
        documentation: doc === undefined ? undefined : { kind: 'markdown', value: doc },
        sortText: String(index).padStart(6, '0'),
        textEdit: { range, newText: category === 'property' && assigns ? `${label} = ` : label },
      }));
    return { isIncomplete: false, items };
  }
}
