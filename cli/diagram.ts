import { writeFileSync } from 'node:fs';
import { reasonOf } from '../language/files/read-text.js';
import { diagram, UsageError, type CheckOptions } from '../language/library.js';
import { Status } from './status.js';

export async function diagramCommand(path: string, options: CheckOptions & { output?: string }): Promise<Status> {
  const { output } = options;
  if (output?.endsWith('.switch'))
    throw new UsageError(`${output} would be a design overwritten by a picture; name an .svg file`);
  const svg = await diagram(path, options);
  try {
    if (output === undefined) process.stdout.write(svg);
    else writeFileSync(output, svg);
  } catch (error) {
    throw new UsageError(`cannot write ${output}: ${reasonOf(error).replace('such file', 'such folder')}`, {
      cause: error,
    });
  }
  return Status.fine;
}
