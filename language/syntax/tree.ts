import type { AstNode, CstNode } from 'langium';
import { isBody, type Body, type File, type Statement } from '../generated/ast.js';
import type { SourceFile } from './source-file.js';

/** All that is kept of Langium's concrete syntax, which is many times larger than the tree: where a node stands. */
export class Extent implements Pick<CstNode, 'offset' | 'end' | 'text' | 'range'> {
  constructor(
    readonly file: SourceFile,
    readonly offset: number,
    readonly end: number,
  ) {}

  get text(): string {
    return this.file.text.slice(this.offset, this.end);
  }

  get range(): CstNode['range'] {
    return this.file.rangeOf(this.offset, this.end);
  }
}

/** Statements of an earlier tree, which now stand `shift` characters further on. */
export interface Graft {
  statements: Statement[];
  shift: number;
}

type Fields = Record<string, unknown>;

/** Unlike a literal, an object of a class has room in itself for the fields that it gets later. */
class Twin {
  [key: string]: unknown;

  constructor(
    readonly $type: string,
    readonly $container: unknown,
    readonly $cstNode: Extent,
  ) {}
}

/** A copy of the tree that belongs to `file`. Each statement in `grafts` gives way to those that it stands for. */
export function adopt(root: File, file: SourceFile, grafts: ReadonlyMap<AstNode, Graft> = new Map()): File {
  const copy = (node: AstNode, $container: unknown, shift: number): unknown => {
    const { offset, end } = node.$cstNode!;
    const twin = new Twin(node.$type, $container, new Extent(file, offset + shift, end + shift));
    for (const key in node) {
      if (key[0] === '$') continue;
      const value = (node as unknown as Fields)[key];
      if (!Array.isArray(value)) {
        twin[key] = typeof value === 'object' ? copy(value as AstNode, twin, shift) : value;
        continue;
      }
      twin[key] =
        key === 'statements' ? copyStatements(value, twin, shift) : value.map((item) => copy(item, twin, shift));
    }
    return twin;
  };
  const copyStatements = (statements: Statement[], body: unknown, shift: number): unknown[] => {
    if (!statements.some((each) => grafts.has(each))) return statements.map((each) => copy(each, body, shift));
    return statements.flatMap((each) => {
      const graft = grafts.get(each) ?? { statements: [each], shift };
      return graft.statements.map((statement) => copy(statement, body, graft.shift));
    });
  };
  return Object.assign(copy(root, undefined, 0) as File, { $cstNode: new Extent(file, 0, file.text.length) });
}

/** The nodes directly inside, in the order of the text. */
export function childrenOf(node: AstNode): AstNode[] {
  const children: AstNode[] = [];
  for (const key in node) {
    const value = (node as unknown as Fields)[key];
    if (key[0] === '$' || typeof value !== 'object') continue;
    if (Array.isArray(value)) for (const item of value) children.push(item);
    else children.push(value as AstNode);
  }
  return children.sort((left, right) => left.$cstNode!.offset - right.$cstNode!.offset);
}

/** The node and all inside it that pass the test, in the order of the text. */
export function findAll<T extends AstNode>(node: AstNode, test: (node: AstNode) => node is T, found: T[] = []): T[] {
  if (test(node)) found.push(node);
  for (const child of childrenOf(node)) findAll(child, test, found);
  return found;
}

/** The outermost bodies in a statement. */
export function bodiesOf(node: AstNode): Body[] {
  return childrenOf(node).flatMap((child) => (isBody(child) ? child : bodiesOf(child)));
}

/** The innermost node whose text has the character at the offset. */
export function nodeAt(node: AstNode, offset: number): AstNode {
  const inner = childrenOf(node).find(({ $cstNode }) => $cstNode!.offset <= offset && offset < $cstNode!.end);
  return inner ? nodeAt(inner, offset) : node;
}
