import { isSetting, type Setting } from '../generated/ast.js';
import { UsageError } from '../interface.js';
import { SourceFile } from '../syntax/source-file.js';

/** The path of the pseudo-file that each `--set` is parsed as. */
export const FLAG_PATH = '--set';

export { UsageError };

/** Parses `Path=value`. */
export function parseFlag(text: string): Setting {
  const { root, problems } = new SourceFile(FLAG_PATH, `set ${text}`);
  const [statement] = root.statements;
  if (problems.length > 0)
    throw new UsageError(`--set ${text}: ${problems[0].message.replace(/; the form is .*/, '')}`);
  if (root.statements.length === 1 && isSetting(statement) && statement.value) return statement;
  throw new UsageError(`--set ${text}: the form is --set Path=value, as in --set "Edge.rate=25 Gbps"`);
}
