import { KINDS } from '../../simulator/catalogue.js';
import type { AnyKind } from '../../simulator/description/kind.js';
import type { PropertyType } from '../../simulator/description/property.js';
import { trafficRole } from '../../simulator/parts/traffic/role.js';
import { declaredKind, kindsDeclaredBy } from '../evaluation/kinds.js';
import { declaredIn, nameOf } from '../evaluation/names.js';
import type { Choice } from '../evaluation/suggest.js';
import { isDeclaration } from '../generated/ast.js';
import type { Span } from '../syntax/parse.js';
import { textOf, type SourceFile } from '../syntax/source-file.js';
import { Bodies } from './bodies.js';
import { Snippet } from './snippet.js';

/** For a number, a list of functions would only be in the way of typing it. */
function takesWords(type: PropertyType): boolean {
  return type.form === 'list' ? takesWords(type.item) : !['quantity', 'text', 'file'].includes(type.form);
}

/** What accepting a choice writes in place of the word at `span`. */
export class Insertions {
  private readonly bodies: Bodies;
  /** Of the line. */
  private readonly before: string;
  private readonly after: string;

  constructor(
    private readonly file: SourceFile,
    text: string,
    span: Span,
    private readonly withStops: boolean,
  ) {
    this.bodies = new Bodies(file);
    this.before = text.slice(file.lineStartAt(span.start), span.start);
    this.after = /^[^\r\n]*/.exec(text.slice(span.end))![0];
  }

  /** `continues` says that another choice is due at once, as the value after `name = ` is. */
  of({ label, category, type }: Choice): { text: string; continues?: boolean } {
    const { before, after } = this;
    // Only at the end of a statement: elsewhere the word replaces one that has its rest already.
    if (!/^[ \t]*(?:$|[;}]|\/\/)/.test(after)) return { text: label };
    const snippet = new Snippet(this.withStops);
    const startsStatement = /(?:^|[{;])[ \t]*$/.test(before);
    if (category === 'property' && startsStatement) return { text: `${label} = `, continues: takesWords(type!) };
    if (category === 'port') return { text: `${label}[${snippet.stop('0')}]` };
    if (category === 'part' && /^[ \t]*(?:expect|set|sweep)[ \t]+[^=<>\s]*$/.test(before.replace(/.*[{;]/, '')))
      return { text: `${label}.`, continues: true };
    if (category === 'kind' && /[:=][ \t]*$/.test(before))
      return {
        text: this.part(
          label,
          KINDS.find(({ name }) => name === label)!,
          snippet,
        ),
      };
    if (category === 'role' && startsStatement) return this.declaration(label, snippet);
    if (category === 'rule') return { text: `${label} "${snippet.stop('why this is acceptable')}"` };
    return category === 'keyword' ? this.statement(label, snippet) : { text: label };
  }

  /** A part on a line of its own at the top of the file gets a line for each property. */
  private part(head: string, kind: AnyKind, snippet: Snippet): string {
    const statements = this.bodies.statements(kind, snippet);
    const onOneLine = (statements.length < 2 && !statements[0]?.includes('{ ')) || /^\s|[={;]/.test(this.before);
    return `${head} ${snippet.block(statements, onOneLine)}`.trim();
  }

  private declaration(keyword: string, snippet: Snippet): { text: string } {
    const [kind] = kindsDeclaredBy(keyword);
    const name = snippet.stop(this.unusedName(kind.role === trafficRole ? 'Load' : keyword));
    return {
      text: this.part(`${keyword} ${name}${kind.role.single ? '' : `: ${snippet.stop(kind.name)}`}`, kind, snippet),
    };
  }

  private statement(keyword: string, snippet: Snippet): { text: string; continues?: boolean } {
    switch (keyword) {
      case 'let':
        return { text: `let ${snippet.stop(this.unusedName('N'))} = ${snippet.stop('16')}` };
      case 'for':
        return { text: `for ${snippet.stop('i')} in ${snippet.stop('0..3')} ${snippet.block([snippet.stop('')])}` };
      case 'import':
        return { text: `import "${snippet.stop('')}"`, continues: true };
      case 'experiment':
        return { text: this.experiment(snippet) };
      default:
        return { text: `${keyword} `, continues: true };
    }
  }

  private experiment(snippet: Snippet): string {
    const subject = declaredIn(this.file.root.statements)
      .filter(isDeclaration)
      .findLast((node) => declaredKind(node)?.testbed && node.target!.indexes.length === 0);
    const head = `experiment ${snippet.stop(this.unusedName('Trial'))} on ${snippet.stop(subject ? textOf(subject.target!) : 'Part')}`;
    const traffic = `traffic ${snippet.stop(this.unusedName('Load'))}: ${snippet.stop('poisson')} { load = ${snippet.stop('50%')} }`;
    return `${head} ${snippet.block([traffic])}`;
  }

  private unusedName(word: string): string {
    const stem = word.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
    const taken = new Set(declaredIn(this.file.root.statements).map(nameOf));
    let name = stem;
    for (let count = 2; taken.has(name); count++) name = `${stem}${count}`;
    return name;
  }
}
