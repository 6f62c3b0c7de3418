import { writeFileSync } from 'node:fs';
import { reasonOf } from '../language/files/read-text.js';
import { templatesIn } from '../language/files/templates.js';
import { UsageError } from '../language/library.js';
import { Status } from './status.js';
import { stdout } from './terminal.js';

export function templateList(home: string): string {
  const templates = templatesIn(home);
  const width = Math.max(...templates.map(({ name }) => name.length));
  return templates.map(({ name, summary }) => `  ${name.padEnd(width)}  ${summary}`).join('\n');
}

/** `home` is the folder of the package. */
export function initCommand(home: string, name: string, { output = `${name}.switch` }: { output?: string }): Status {
  const template = templatesIn(home).find((each) => each.name === name);
  if (!template) throw new UsageError(`there is no template ${name}; the choices are\n${templateList(home)}`);
  try {
    writeFileSync(output, template.text, { flag: 'wx' });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    const reason = exists
      ? 'it exists already; name another file with -o'
      : reasonOf(error).replace('such file', 'such folder');
    throw new UsageError(`cannot write ${output}: ${reason}`, { cause: error });
  }
  const path = /^[\w./-]+$/.test(output) ? output : 'FILE';
  stdout.print(`wrote ${output}\nnext: crosspoint check ${path}, and crosspoint simulate ${path}\n`);
  return Status.fine;
}
