import { particulars, type Finding } from './findings.js';
import { printable } from './inert.js';
import { pathBelow } from './paths.js';

const COMMANDS = { error: 'error', warning: 'warning', note: 'notice' } as const;

const data = (text: string): string => printable(text).replace(/[%\r\n]/g, encodeURIComponent);
const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent);

/** A workflow command for each finding, which GitHub Actions shows beside its line. */
export function githubAnnotations(findings: readonly Finding[], root: string): string {
  const lines = findings.map((finding) => {
    const { path, line, column, endLine, endColumn, severity, rule, message } = finding;
    // GitHub takes columns only within one line.
    const columns = endLine === line ? { col: column, endColumn } : {};
    const properties = Object.entries({ file: pathBelow(root, path) ?? path, line, endLine, ...columns, title: rule })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${property(String(value))}`);
    return `::${COMMANDS[severity]} ${properties.join(',')}::${data([message, ...particulars(finding)].join('\n'))}\n`;
  });
  return lines.join('');
}
