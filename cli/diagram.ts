import { writeWhole } from '../language/files/write-whole.js';
import { diagram, UsageError, type CheckOptions } from '../language/library.js';
import { Status } from './status.js';

export async function diagramCommand(path: string, options: CheckOptions & { output?: string }): Promise<Status> {
  const { output } = options;
  if (output?.endsWith('.switch'))
    throw new UsageError(`${output} would be a design overwritten by a picture; name an .svg file`);
  const svg = await diagram(path, options);
  if (output === undefined) process.stdout.write(svg);
  else writeWhole(output, svg);
  return Status.fine;
}
