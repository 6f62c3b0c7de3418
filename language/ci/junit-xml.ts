import { escapeXml } from '../diagram/markup.js';
import { printable, withoutCommands } from './inert.js';

export interface TestCase {
  name: string;
  line?: number;
  fault?: { element: 'failure' | 'skipped'; type?: string; message: string };
  text?: string;
}

export interface Suite {
  name: string;
  path: string;
  seconds?: number;
  cases: TestCase[];
  text?: string;
}

type Attributes = Record<string, string | number | undefined>;

const reference = (character: string): string => `&#${character.charCodeAt(0)};`;
const escaped = (text: string): string => escapeXml(printable(text));

/** `content` is text, or the markup of children. */
function element(depth: number, name: string, attributes: Attributes, content: string | string[] = []): string {
  const indent = '  '.repeat(depth);
  const written = Object.entries(attributes).map(([key, value]) =>
    // A parser turns a bare tab or line end in an attribute into a space.
    value === undefined ? '' : ` ${key}="${escaped(String(value)).replace(/[\n\t]/g, reference)}"`,
  );
  const inside = typeof content === 'string' ? escaped(content) : `\n${content.join('')}${indent}`;
  return `${indent}<${name}${written.join('')}${content.length > 0 ? `>${inside}</${name}>` : '/>'}\n`;
}

function output(depth: number, text?: string): string[] {
  return text ? [element(depth, 'system-out', {}, text)] : [];
}

function counts(cases: readonly TestCase[]): Attributes {
  const count = (wanted: string): number => cases.filter(({ fault }) => fault?.element === wanted).length;
  return { tests: cases.length, failures: count('failure'), errors: 0, skipped: count('skipped') };
}

function suiteXml({ name: suite, path, seconds = 0, cases, text }: Suite): string {
  // GitLab drops a case whose name repeats. A line number in the name would make it a new test after every edit.
  const uses = new Map<string, number>();
  const children = cases.map(({ name, line, fault, text }) => {
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    const time = (seconds / cases.length).toFixed(3);
    return element(
      2,
      'testcase',
      { name: use > 1 ? `${name} (${use})` : name, classname: suite, file: path, line, time },
      fault ? [element(3, fault.element, { type: fault.type, message: fault.message }, text)] : output(3, text),
    );
  });
  const attributes = { name: suite, ...counts(cases), time: seconds.toFixed(3) };
  return element(1, 'testsuite', attributes, [...children, ...output(2, text)]);
}

export function junitXml(name: string, suites: readonly Suite[]): string {
  const totals = counts(suites.flatMap(({ cases }) => cases));
  const xml = element(0, 'testsuites', { name, ...totals }, suites.map(suiteXml));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${withoutCommands(xml, reference)}`;
}
