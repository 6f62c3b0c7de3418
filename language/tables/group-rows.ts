import type { AstNode } from 'langium';
import { FileFault } from '../../simulator/description/data-file.js';
import { spelled } from '../../simulator/description/names.js';
import { quoted } from '../../simulator/files/table.js';
import type { Row, WholeTable } from '../../simulator/files/whole-table.js';
import { GROUP_TABLE } from '../../simulator/parts/group/group-file.js';
import { group } from '../../simulator/parts/group/group.js';
import { sla } from '../../simulator/parts/sla/sla.js';
import { checkLimit } from '../evaluation/limits.js';
import { Problem, replaceWith } from '../evaluation/problem.js';
import { closest } from '../evaluation/suggest.js';
import type { Declaration, Property, Word } from '../generated/ast.js';
import type { Span } from '../syntax/parse.js';
import { Extent } from '../syntax/tree.js';
import { expressionIn, treeNode, type TableColumn } from './cell-values.js';
import type { TableFile } from './table-file.js';

/** A row as the declaration of a group. */
export type RowDeclaration = Declaration & {
  /** As the table writes it. */
  title: string;
};

const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt):?$/i;
const MOST_FAULTS = 100;
const MOST_NAME_CHARACTERS = 200;

const isEmpty = (cell = ''): boolean => /^[-\u2013\u2014]?$/.test(cell);

/** Makes the declarations that the rows of a table of groups stand for. */
export class GroupRows {
  private readonly table: WholeTable<string>;
  private readonly headings: Span[];
  private readonly keys = new Map<string, Word>();
  private readonly columns: TableColumn[] = [];

  constructor(private readonly file: TableFile) {
    this.table = file.table!;
    this.headings = file.cellSpans(this.table.header!);
  }

  /** Puts them into the file's tree, or what is wrong with them among its faults. */
  read(): void {
    const { file, table } = this;
    checkLimit('groups or circuits', table.rows.length, file.namedAt);
    this.readHeader();
    if (file.faults.length > 0) return;
    for (const row of table.rows) {
      const declaration = this.declarationOf(row);
      if (declaration) file.root.statements.push(Object.assign(declaration, { $container: file.root }));
      if (file.faults.length >= MOST_FAULTS) return;
    }
  }

  private readHeader(): void {
    const { table, headings } = this;
    const missing = Object.keys(GROUP_TABLE.columns).filter((name) => !table.columns[name]);
    const known = new Map(Object.entries(table.columns).map(([name, column]) => [column!.index, name]));
    for (const [index, heading] of table.header!.cells.entries()) {
      const name = known.get(index);
      if (name === undefined) this.checkSpelling(heading, headings[index], missing);
      if (name === undefined || name === 'name') continue;
      const { type } = group.properties[name] ?? sla.properties[name];
      const column = table.columns[name]!;
      const isRemark = /^(?:ports?|name)$/i.test(column.unit ?? '');
      this.attempt(headings[index], () =>
        this.columns.push({ name, index, type, unit: isRemark ? undefined : table.unitOf(column) }),
      );
    }
    const absent = ['from', 'to'].find((name) => missing.includes(name));
    if (absent && this.file.faults.length === 0)
      this.fault(this.file.lineSpan(table.header!.line), `the header has no column ${absent}, which every group needs`);
  }

  /** A misspelt guarantee must not pass for a column of remarks. */
  private checkSpelling(heading: string, { start }: Span, missing: string[]): void {
    const word = /^[\w -]*\w/.exec(heading)?.[0] ?? '';
    const meant = word.length > 4 && closest(word.replace(/[ -]/g, '_'), missing);
    if (!meant) return;
    const at = { file: this.file, span: { start, end: start + word.length } };
    const message = `a group has no property ${quoted(word)}; did you mean \`${meant}\`? A column of remarks starts with #`;
    this.file.faults.push(new Problem('unknown_property', at, message, { fixes: [replaceWith(at, meant)] }));
  }

  private declarationOf(row: Row): RowDeclaration | undefined {
    const { file, table } = this;
    const spans = file.cellSpans(row);
    const whole = { start: spans[0].start, end: spans.at(-1)!.end };
    const faults = file.faults.length;
    const [own, promised]: Property[][] = [[], []];
    for (const column of this.columns) {
      if (isEmpty(row.cells[column.index])) continue;
      const at = this.extent(spans[column.index]);
      const value = this.attempt(spans[column.index], () => expressionIn(table, row, column, at));
      if (value) (column.name in group.properties ? own : promised).push(this.property(column.name, at, value));
    }
    if (promised.length > 0) {
      const at = promised[0].$cstNode as unknown as Extent;
      if (own.some(({ key }) => key.text === 'sla'))
        this.fault(
          { start: at.offset, end: at.end },
          `the row names an SLA and gives a ${promised[0].key.text} too: keep one`,
        );
      const body = treeNode('Body', at, { statements: promised });
      own.push(this.property('sla', at, treeNode('PartLiteral', at, { body })));
    }
    const { index } = table.columns.name!;
    const title = (row.cells[index] ?? '').replace(/\s+/g, ' ').normalize();
    if (title === '') this.fault(whole, 'the row has no name');
    else if (row === table.rows.at(-1) && TOTAL.test(title))
      this.fault(whole, 'the last row looks like a sum, and would be a group: remove it, or start it with `# `');
    else if (title.length > MOST_NAME_CHARACTERS || /[\p{Cc}\ufffd]/u.test(title))
      this.fault(
        spans[index],
        `a name is readable text of up to ${MOST_NAME_CHARACTERS} characters; this is ${quoted(title)}`,
      );
    if (file.faults.length > faults) return undefined;
    const [at, named] = [this.extent(whole), this.extent(spans[index])];
    return treeNode<RowDeclaration>('Declaration', at, {
      title,
      role: this.word('group', named),
      target: treeNode('Segment', named, { text: spelled(title).replace(/\[.*/, ''), indexes: [] }),
      body: treeNode('Body', at, { statements: own }),
    });
  }

  private property(name: string, at: Extent, value: AstNode): Property {
    return treeNode<Property>('Property', at, { key: this.word(name, at), value });
  }

  /** All rows share one. */
  private word(text: string, at: Extent): Word {
    if (!this.keys.has(text)) this.keys.set(text, treeNode<Word>('Word', at, { text }));
    return this.keys.get(text)!;
  }

  private extent({ start, end }: Span): Extent {
    return new Extent(this.file, start, end);
  }

  private attempt<T>(span: Span, action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      this.fault(span, error.message);
      return undefined;
    }
  }

  private fault(span: Span, message: string): void {
    this.file.faults.push(new Problem('file_malformed', { file: this.file, span }, message));
  }
}
