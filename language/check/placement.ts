import type { RuleFinding } from '../../simulator/check/findings.js';
import type { Instance } from '../../simulator/description/instance.js';
import type { Place } from '../../simulator/description/rule.js';
import { locateTemplate } from '../evaluation/part-builder.js';
import type { EvaluationRecord } from '../evaluation/record.js';
import { isProperty } from '../generated/ast.js';
import { locate, type Location } from '../syntax/source-file.js';
import type { Diagnostic } from './diagnostic.js';
import { textFix } from './edits.js';
import { FLAG_PATH } from './flags.js';

/** The property's text or, if a file has none, the nearest part around it that a file has. */
function locatePlace(record: EvaluationRecord, { part, property }: Place): Location {
  const source = property === undefined ? undefined : record.sources.at(part.part.sources[property] ?? Infinity);
  const statement = source?.flag ? source.flag.overrides : source?.statement;
  const location = statement ? locate(statement) : locateTemplate(record.origins.get(part.part)!.template);
  if (location.file.path === FLAG_PATH) {
    return locatePlace(record, { part: part.parent!, property: part.path.slice(part.parent!.path.length + 1) });
  }
  // A property that spans lines is underlined by its name alone.
  const range = statement?.$cstNode!.range;
  return isProperty(statement) && range!.start.line !== range!.end.line ? locate(statement.key) : location;
}

/** An `allow` counts in the part that the finding is about or comes from, and in every part around those. */
export function isAllowed(record: EvaluationRecord, finding: RuleFinding, experiment?: Instance): boolean {
  const allows = (instance: Instance | undefined): boolean =>
    instance !== undefined &&
    (record.origins.get(instance.part)!.allowed.includes(finding.rule) || allows(instance.parent));
  return finding.severity !== 'malformed' && [finding.at.part, finding.raisedBy, experiment].some(allows);
}

/** Maps a finding from property paths to the text. */
export function placeFinding(record: EvaluationRecord, finding: RuleFinding): Diagnostic {
  const { rule, severity, message, detail, at, fixes = [] } = finding;
  const flag =
    at.property === undefined ? undefined : record.sources.at(at.part.part.sources[at.property] ?? Infinity)?.flag;
  return {
    ...locatePlace(record, at),
    rule,
    severity,
    message: flag ? `${message} (with --set ${flag.text})` : message,
    detail,
    fixes: fixes.flatMap((fix) => textFix(record, fix) ?? []),
  };
}
