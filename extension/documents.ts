import type * as vscode from 'vscode';

export const LANGUAGE = 'crosspoint';

export function isDesign({ languageId, uri }: vscode.TextDocument): boolean {
  return languageId === LANGUAGE && ['file', 'untitled'].includes(uri.scheme);
}

export function nameOf({ uri }: vscode.TextDocument): string {
  return uri.path.split('/').at(-1)!;
}
