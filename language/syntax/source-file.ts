import { AstUtils, type AstNode } from 'langium';
import type { File } from '../generated/ast.js';
import { parse, type Span, type SyntaxProblem } from './parse.js';

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

export interface Location {
  file: SourceFile;
  span: Span;
}

const filesByRoot = new WeakMap<AstNode, SourceFile>();

/** The text of one file and its syntax tree. */
export class SourceFile {
  readonly root: File;
  readonly problems: SyntaxProblem[];
  private readonly lineStarts: number[];

  /** `path` is whatever the `Workspace` reads files by. */
  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const parsed = parse(text);
    this.root = parsed.root;
    this.problems = parsed.problems;
    this.lineStarts = [0, ...Array.from(text.matchAll(/\r\n|\n|\r/g), (match) => match.index + match[0].length)];
    filesByRoot.set(this.root, this);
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

  /** The offset at which the line around `offset` starts. */
  lineStartAt(offset: number): number {
    return this.lineStarts[this.positionAt(offset).line - 1];
  }
}

export function fileOf(node: AstNode): SourceFile {
  return filesByRoot.get(AstUtils.findRootNode(node))!;
}

export function locate(node: AstNode): Location {
  return { file: fileOf(node), span: { start: node.$cstNode!.offset, end: node.$cstNode!.end } };
}

export function textOf(node: AstNode): string {
  return node.$cstNode!.text;
}

export function lineOf(node: AstNode): number {
  return node.$cstNode!.range.start.line + 1;
}
