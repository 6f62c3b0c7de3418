const LETTERS = '_a-zA-Z\\u00b5\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u1fff\\u3040-\\ud7ff';
const NAME = new RegExp(`^[${LETTERS}][${LETTERS}\\d]*(?:\\[(?:0|[1-9]\\d*)\\])*$`);
const OTHERS = new RegExp(`[^${LETTERS}\\d]+`, 'g');

/** How a design writes a part's name. A table may call a group anything: "Acme & Co" is written `Acme_Co`. */
export function spelled(name: string): string {
  if (NAME.test(name)) return name;
  const word = name.replace(OTHERS, ' ').trim().replaceAll(' ', '_');
  return /^(?:\d|$)/.test(word) ? `_${word}` : word;
}
