/** Writes text in which the user can step from value to value, or plain text for a client that has no snippets. */
export class Snippet {
  private stops = 0;

  constructor(private readonly withStops: boolean) {}

  stop(text: string): string {
    return this.withStops ? `\${${++this.stops}:${text.replace(/[$}\\]/g, '\\$&')}}` : text;
  }

  /** Empty if there is nothing to put in it. */
  block(statements: string[], onOneLine = false): string {
    if (statements.length === 0) return '';
    return onOneLine ? `{ ${statements.join('; ')} }` : `{\n${statements.map((each) => `\t${each}\n`).join('')}}`;
  }
}
