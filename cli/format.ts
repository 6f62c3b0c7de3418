import { pathsOf } from '../language/files/inputs.js';
import { readText, reasonOf } from '../language/files/read-text.js';
import { rewriteText } from '../language/files/rewrite-text.js';
import { formatFile } from '../language/format/format.js';
import { UsageError } from '../language/library.js';
import { SourceFile } from '../language/syntax/source-file.js';
import { plural } from '../simulator/description/format.js';
import { Status } from './status.js';

function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`cannot ${verb} ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

/** A file with a syntax error is reported and left as it is, and the others are still formatted. */
export function formatCommand(inputs: string[], { check }: { check?: boolean }): Status {
  const paths = [...new Set(inputs.flatMap(pathsOf))];
  const files = paths.map(
    (path) =>
      new SourceFile(
        path,
        attempt('read', path, () => readText(path)),
      ),
  );
  let [changed, broken] = [0, 0];
  for (const file of files) {
    for (const { span, message } of file.problems) {
      const { line, column } = file.positionAt(span.start);
      process.stderr.write(`${file.path}:${line}:${column}: error syntax_error: ${message}\n`);
    }
    if (file.problems.length > 0) broken++;
    const text = file.problems.length > 0 ? file.text : formatFile(file);
    if (text === file.text) continue;
    if (!check) attempt('write', file.path, () => rewriteText(file.path, text));
    process.stdout.write(`${check ? 'not formatted' : 'formatted'}: ${file.path}\n`);
    changed++;
  }
  const skipped = broken > 0 ? `, ${broken} left alone because of syntax errors` : '';
  process.stdout.write(
    `${plural(files.length, 'file')} read: ${changed} ${check ? 'to format' : 'formatted'}${skipped}\n`,
  );
  return broken > 0 || (check && changed > 0) ? Status.failed : Status.fine;
}
