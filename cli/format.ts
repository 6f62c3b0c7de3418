import { filesOf } from '../language/files/inputs.js';
import { rewriteText } from '../language/files/rewrite-text.js';
import { formatFile } from '../language/format/format.js';
import { plural } from '../simulator/description/format.js';
import { Status } from './status.js';
import { stderr, stdout } from './terminal.js';

/** A file with a syntax error is reported and left as it is, and the others are still formatted. */
export function formatCommand(inputs: string[], { check }: { check?: boolean }): Status {
  const files = new Map(inputs.flatMap(filesOf).map((file) => [file.path, file]));
  let [changed, broken] = [0, 0];
  for (const file of files.values()) {
    const problems = file.problems.toSorted((left, right) => left.span.start - right.span.start);
    for (const { span, message, rule = 'syntax_error' } of problems) {
      const { line, column } = file.positionAt(span.start);
      stderr.print(`${file.path}:${line}:${column}: error ${rule}: ${message}\n`);
    }
    if (file.problems.length > 0) broken++;
    const text = file.problems.length > 0 ? file.text : formatFile(file);
    if (text === file.text) continue;
    if (!check) rewriteText(file.path, text);
    stdout.print(`${check ? 'not formatted' : 'formatted'}: ${file.path}\n`);
    changed++;
  }
  const skipped = broken > 0 ? `, ${broken} left alone because of syntax errors` : '';
  stdout.print(`${plural(files.size, 'file')} read: ${changed} ${check ? 'to format' : 'formatted'}${skipped}\n`);
  return broken > 0 || (check && changed > 0) ? Status.failed : Status.fine;
}
