import { diagram, UsageError, type CheckOptions } from '../language/library.js';
import { save } from './output.js';
import { Status } from './status.js';
import { stdout } from './terminal.js';

export async function diagramCommand(path: string, options: CheckOptions & { output?: string }): Promise<Status> {
  const { output } = options;
  if (output?.endsWith('.switch'))
    throw new UsageError(`${output} would be a design overwritten by a picture; name an .svg file`);
  const svg = await diagram(path, options);
  if (output === undefined || output === '-') stdout.write(svg);
  else await save(output, svg);
  return Status.fine;
}
