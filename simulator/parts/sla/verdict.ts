import type { Estimate } from '../../core/statistics.js';
import { exceeds } from '../../description/compare.js';
import { formatNumber, formatQuantity } from '../../description/format.js';
import type { Estimates, Outcome, Verdict } from '../../description/testbed.js';
import type { Sla } from './sla.js';

/** A rate clause is met within 1%. */
const RATE_TOLERANCE = 0.01;

type Clause = Verdict['clauses'][number];

const rate = (value: number): string => formatQuantity(value, 'rate');
const share = (value: number): string => formatQuantity(value, 'share');

/** A shortfall of a cell or two may only be the cells that straddle the ends of the window. */
function rateOutcome(shortfall: number, resolution: number): Outcome {
  return shortfall <= 0 ? 'kept' : shortfall <= resolution ? 'undecided' : 'missed';
}

function shareClause(clause: string, measured: Estimate, allowed: number, what: string): Clause {
  if (Number.isNaN(measured.value)) return { clause, outcome: 'undecided', text: `no cells to count as ${what}` };
  const limit = allowed > 0 ? ` (at most ${share(allowed)})` : '';
  if (measured.events !== 0) {
    const outcome = exceeds(measured.value, allowed) ? 'missed' : 'kept';
    return { clause, outcome, text: `${share(measured.value)} ${what}${limit}` };
  }
  const none = `none of ${formatNumber(measured.trials!)} cells ${what}`;
  return allowed > 0 && allowed < measured.high
    ? { clause, outcome: 'undecided', text: `${none}, too few to show ${share(allowed)}` }
    : { clause, outcome: 'kept', text: none + limit };
}

/** Judges the group at `path`. `resolution` is the least rate difference that the window can show. */
export function judgeSla(path: string, sla: Sla, estimates: Estimates, resolution: number): Verdict {
  const measured = (metric: string): Estimate => estimates.get(`${path}.${metric}`)!;
  const got = measured('rate').value;
  const { value: offered, low, high } = measured('offered');
  const clauses: Clause[] = [];
  if (sla.guarantee > 0) {
    const owed = Math.min(offered, sla.guarantee);
    const basis = offered < (1 - RATE_TOLERANCE) * sla.guarantee ? 'offered' : 'guaranteed';
    // Random traffic at just its guarantee builds a backlog as large as its own spread, however well it is served.
    const spread = low <= sla.guarantee && sla.guarantee <= high ? high - offered : 0;
    clauses.push({
      clause: 'guarantee',
      rate: sla.guarantee,
      outcome: rateOutcome((1 - RATE_TOLERANCE) * owed - got, resolution + spread),
      text:
        offered === 0
          ? 'offered nothing'
          : `${rate(got)} of ${rate(basis === 'offered' ? offered : sla.guarantee)} ${basis}`,
    });
  }
  if (sla.ceiling < Infinity) {
    clauses.push({
      clause: 'ceiling',
      rate: sla.ceiling,
      outcome: rateOutcome(got - (1 + RATE_TOLERANCE) * sla.ceiling, resolution),
      text: `${rate(got)} against a ceiling of ${rate(sla.ceiling)}`,
    });
  }
  if (sla.maxDelay < Infinity) {
    const what = `later than ${formatQuantity(sla.maxDelay, 'time')}`;
    clauses.push(shareClause('max_delay', measured('late'), Number((1 - sla.percentile).toPrecision(10)), what));
  }
  if (sla.maxLoss !== undefined) clauses.push(shareClause('max_loss', measured('loss'), sla.maxLoss, 'lost'));
  const any = (outcome: Outcome): boolean => clauses.some((clause) => clause.outcome === outcome);
  return { part: path, outcome: any('missed') ? 'missed' : any('undecided') ? 'undecided' : 'kept', clauses };
}
