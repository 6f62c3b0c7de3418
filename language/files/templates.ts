import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A design to start from. */
export interface DesignTemplate {
  name: string;
  /** The comment on its first line. */
  summary: string;
  text: string;
}

export const DEFAULT_TEMPLATE = 'crossbar';

/** The templates of the package at `home`, the default first. */
export function templatesIn(home: string): DesignTemplate[] {
  const folder = join(home, 'examples', 'templates');
  return readdirSync(folder)
    .filter((file) => file.endsWith('.switch'))
    .map((file): DesignTemplate => {
      const text = readFileSync(join(folder, file), 'utf8');
      return { name: file.replace(/\.switch$/, ''), summary: /^\/\/ *(.*)/.exec(text)![1], text };
    })
    .sort((left, right) => Number(right.name === DEFAULT_TEMPLATE) - Number(left.name === DEFAULT_TEMPLATE));
}
