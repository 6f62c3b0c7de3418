// Users' text must stay text wherever it is printed: it may steer no terminal and command no CI runner.

/** Control characters, those that reorder or break a line, and those that XML cannot hold. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufffe\uffff]/gu;

/** A runner obeys `::name` at the start of a line, and `##[name]` or `##vso[name]` anywhere in it. */
const COMMAND = /:(?<=^[\s\p{Cf}]*::)|(?<=#)#(?=\w*\[)/gmu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Spells out what cannot be printed, line breaks too. */
export function oneLine(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

/** As `oneLine`, but tabs and line ends stay. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character, offset: number) =>
    character === '\n' || character === '\t' || text.startsWith('\r\n', offset) ? character : escaped(character),
  );
}

/** Rewrites the second character of each mark that would begin a runner's command. */
export function withoutCommands(text: string, rewrite: (character: string) => string): string {
  return text.replace(COMMAND, rewrite);
}

export function inert(text: string): string {
  return withoutCommands(printable(text), (character) => ` ${character}`);
}

/** In ASCII, so that it also survives a shell that saves it through a code page. */
export function inertJson(value: unknown): string {
  return `${withoutCommands(JSON.stringify(value, undefined, 2).replace(/[^\n -~]/g, escaped), escaped)}\n`;
}
