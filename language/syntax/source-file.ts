import type { AstNode, CstNode } from 'langium';
import type { File } from '../generated/ast.js';
import { parse, type Span, type SyntaxProblem } from './parse.js';
import { reparse } from './reparse.js';
import { adopt, type Extent } from './tree.js';

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

export interface Location {
  file: SourceFile;
  span: Span;
}

/** The text of one file and its syntax tree. */
export class SourceFile {
  readonly root: File;
  readonly problems: SyntaxProblem[];
  private readonly lineStarts: number[];

  /** `path` is whatever the `Workspace` reads files by. An `earlier` text of the file saves most of the parsing. */
  constructor(
    readonly path: string,
    readonly text: string,
    earlier?: SourceFile,
    parser = parse,
  ) {
    const reparsed = earlier && reparse(earlier, text);
    const parsed = reparsed ?? parser(text);
    this.root = adopt(parsed.root, this, reparsed?.grafts);
    this.problems = parsed.problems;
    this.lineStarts = [0, ...Array.from(text.matchAll(/\r\n|\n|\r/g), (match) => match.index + match[0].length)];
  }

  positionAt(offset: number): Position {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.lineStarts[low] + 1 };
  }

  /** A position beyond its line or the text stands for the end of that. */
  offsetAt(line: number, column: number): number {
    const start = this.lineStarts[line - 1] ?? this.text.length;
    return Math.min(start + column - 1, this.lineStarts[line] ?? this.text.length);
  }

  /** As the language server protocol has it: lines and characters count from 0. */
  rangeOf(start: number, end: number): CstNode['range'] {
    const [from, to] = [this.positionAt(start), this.positionAt(end)];
    return {
      start: { line: from.line - 1, character: from.column - 1 },
      end: { line: to.line - 1, character: to.column - 1 },
    };
  }

  /** The offset at which the line around `offset` starts. */
  lineStartAt(offset: number): number {
    return this.lineStarts[this.positionAt(offset).line - 1];
  }
}

export function fileOf(node: AstNode): SourceFile {
  return (node.$cstNode as unknown as Extent).file;
}

export function locate(node: AstNode): Location {
  return { file: fileOf(node), span: { start: node.$cstNode!.offset, end: node.$cstNode!.end } };
}

export function textOf(node: AstNode): string {
  return node.$cstNode!.text;
}

export function lineOf(node: AstNode): number {
  return fileOf(node).positionAt(node.$cstNode!.offset).line;
}
