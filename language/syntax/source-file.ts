import type { AstNode, CstNode } from 'langium';
import { IntegerList } from '../../simulator/core/arrays.js';
import type { File } from '../generated/ast.js';
import { parse, type Span, type SyntaxProblem } from './parse.js';
import { reparse } from './reparse.js';
import { adopt, type Extent } from './tree.js';

const [LINE_FEED, RETURN] = [10, 13];

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

export interface Location {
  file: SourceFile;
  span: Span;
}

function lineStartsOf(text: string): Int32Array {
  const starts = new IntegerList();
  starts.push(0);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === LINE_FEED || (code === RETURN && text.charCodeAt(at + 1) !== LINE_FEED)) starts.push(at + 1);
  }
  return starts.items.subarray(0, starts.length);
}

/** The text of one file and its syntax tree. */
export class SourceFile {
  readonly root: File;
  readonly problems: SyntaxProblem[];
  private readonly lineStarts: Int32Array;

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
    this.lineStarts = lineStartsOf(text);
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
