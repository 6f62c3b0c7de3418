import type { Instance } from '../description/instance.js';
import { LimitExceeded } from '../description/limit.js';
import type { Finding, Rule, Severity } from '../description/rule.js';

export interface RuleFinding extends Omit<Finding, 'severity'> {
  rule: string;
  severity: Severity;
  /** The part whose rule it is. */
  raisedBy: Instance;
}

function apply(instances: Instance[], wanted: (rule: Rule) => boolean): RuleFinding[] {
  const findings: RuleFinding[] = [];
  for (const instance of instances) {
    for (const rule of instance.kind.rules ?? []) {
      if (!wanted(rule)) continue;
      for (const finding of rule.check(instance)) {
        findings.push({ ...finding, rule: rule.id, severity: finding.severity ?? rule.severity, raisedBy: instance });
      }
    }
  }
  return findings;
}

function withinLimits(find: () => RuleFinding[]): RuleFinding[] {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof LimitExceeded)) throw error;
    const { part, message } = error;
    return [{ rule: 'limit_exceeded', severity: 'malformed', at: { part }, message, raisedBy: part }];
  }
}

/** What makes a part malformed. The rules of a part may rely on the parts inside being sound. */
export function faultsOf(root: Instance): RuleFinding[] {
  const malformed = (instance: Instance): RuleFinding[] => {
    const inside = instance.children.flatMap(malformed);
    return inside.length > 0 ? inside : apply([instance], (rule) => rule.severity === 'malformed');
  };
  return withinLimits(() => malformed(root));
}

/** Applies the rules of a part and of all inside it. */
export function findingsOf(root: Instance): RuleFinding[] {
  const faults = faultsOf(root);
  return faults.length > 0 ? faults : withinLimits(() => apply(root.tree(), (rule) => rule.severity !== 'malformed'));
}
