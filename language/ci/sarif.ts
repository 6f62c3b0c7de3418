import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ArtifactLocation, Fix, Log, Message, Region, ReportingDescriptor } from 'sarif';
import manifest from '../../package.json' with { type: 'json' };
import { asMarkdown, asText } from '../explain/article.js';
import { articles, explainedRules } from '../explain/articles.js';
import type { ReportedFix, TextRange } from '../interface.js';
import type { Finding } from './findings.js';
import { pathBelow } from './paths.js';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT = '%SRCROOT%';
const HELP_WIDTH = 100;

function artifact(root: string, path: string): ArtifactLocation {
  const below = pathBelow(root, path);
  return below === undefined
    ? { uri: pathToFileURL(path).href }
    : { uri: below.split('/').map(encodeURIComponent).join('/'), uriBaseId: ROOT };
}

function region({ line, column, endLine, endColumn }: Partial<TextRange>): Region {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

/** In a SARIF message `{0}` is a placeholder and `[text](target)` a link. */
function message(text: string): Message {
  const literal = text.replace(/[{}]/g, '$&$&');
  return { text: literal.includes('](') ? literal.replace(/[[\]\\]/g, '\\$&') : literal };
}

function fix(root: string, { title, edits }: ReportedFix): Fix {
  return {
    description: message(title),
    artifactChanges: [...new Set(edits.map(({ path }) => path))].map((path) => ({
      artifactLocation: artifact(root, path),
      replacements: edits
        .filter((edit) => edit.path === path)
        .map((edit) => ({ deletedRegion: region(edit), insertedContent: { text: edit.text } })),
    })),
  };
}

function descriptors(ids: readonly string[]): ReportingDescriptor[] {
  const [pages, rules] = [articles(), new Map(explainedRules().map((rule) => [rule.id, rule]))];
  return ids.map((id) => {
    const { doc, severity } = rules.get(id)!;
    return {
      id,
      shortDescription: { text: doc.split(/(?<=\.) (?=[A-Z`])/)[0] },
      fullDescription: { text: doc },
      help: { text: asText(pages.get(id)!, HELP_WIDTH), markdown: asMarkdown(pages.get(id)!) },
      defaultConfiguration: { level: severity === 'malformed' ? 'error' : severity },
    };
  });
}

/** A SARIF 2.1.0 log, with the rules that were broken. Paths below `root` are relative to it. */
export function sarifLog(findings: readonly Finding[], root: string): Log {
  const ids = [...new Set(findings.map(({ rule }) => rule))];
  const results = findings.map((finding) => ({
    ruleId: finding.rule,
    ruleIndex: ids.indexOf(finding.rule),
    level: finding.severity,
    message: message(finding.detail ? `${finding.message}\n${finding.detail}` : finding.message),
    locations: [{ physicalLocation: { artifactLocation: artifact(root, finding.path), region: region(finding) } }],
    ...(finding.fixes.length > 0 ? { fixes: finding.fixes.map((each) => fix(root, each)) } : {}),
  }));
  return {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: manifest.displayName, version: manifest.version, rules: descriptors(ids) } },
        originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(root + sep).href } },
        columnKind: 'utf16CodeUnits',
        newlineSequences: ['\r\n', '\n', '\r'],
        results,
      },
    ],
  };
}
