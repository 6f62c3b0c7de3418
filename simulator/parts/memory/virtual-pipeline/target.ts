import { leastPassing } from '../../../core/least-passing.js';
import { exceeds } from '../../../description/compare.js';
import { formatApart, formatQuantity } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { planOf, safeLatency, servicePeriod, type Plan } from './plan.js';
import { MOST_BUS_RATIO, MOST_LATENCY, MOST_QUEUE, MOST_ROWS, type VirtualPipeline } from './properties.js';
import { timeToQueueStall, timeToRowStall, timeToStall } from './stall-time.js';

/** Each bus ratio that is tried needs a chain of its own, so the search is left out for chains longer than this. */
const MOST_STATES_SEARCHED = 100_000;

/** A longer queue, more rows, or both: a longer queue means a longer latency, and so more reads in flight. */
function enlarge(self: VirtualPipeline, target: number): Fix | undefined {
  const present = planOf(self);
  const longest = Math.min(MOST_QUEUE, Math.floor(MOST_LATENCY / servicePeriod(present)) - 1);
  const lasts = (queue: number): boolean => timeToQueueStall({ ...present, queue }, longest)! >= target;
  const queue = leastPassing(present.queue, longest, lasts);
  if (queue === undefined) return undefined;
  const plan = planOf(self, { queue });
  const latency = queue > present.queue ? Math.max(plan.latency, safeLatency(plan)) : plan.latency;
  const rows = leastPassing(plan.rows, MOST_ROWS, (rows) => timeToRowStall({ ...plan, latency, rows }) >= target);
  if (rows === undefined) return undefined;
  const changes = [
    ...(queue > present.queue ? [{ property: 'queue', to: `${queue}` }] : []),
    ...(rows > plan.rows ? [{ property: 'rows', to: `${rows}` }] : []),
    ...(latency > plan.latency ? [{ property: 'latency', to: `${latency} cycles` }] : []),
  ];
  return {
    title: `raise ${changes.map(({ property, to }) => `${property} to ${to}`).join(' and ')}`,
    changes: changes.map((change) => ({ part: self, ...change })),
  };
}

function quickenBus(self: VirtualPipeline, plan: Plan, target: number): Fix | undefined {
  if (plan.queue * servicePeriod(plan) > MOST_STATES_SEARCHED) return undefined;
  const lasts = (hundredths: number): boolean => timeToStall(planOf(self, { busRatio: hundredths / 100 }))! >= target;
  const hundredths = leastPassing(Math.ceil(plan.busRatio * 100), MOST_BUS_RATIO * 100, lasts);
  return hundredths === undefined ? undefined : setTo(self, 'bus_ratio', hundredths / 100);
}

export const stallsTooSoon: Rule<VirtualPipeline> = {
  id: 'stalls_too_soon',
  severity: 'warning',
  doc: 'The `time_to_stall` of a virtual pipeline is below its `target_time_to_stall`, or cannot be estimated.',
  formula: 'time_to_stall ≥ target_time_to_stall',
  cure: 'Enlarge what runs out first, the `queue` or the `rows`, or add `banks`.',
  *check(self) {
    const { target_time_to_stall: wanted, clock } = self.values;
    if (!wanted) return;
    const plan = planOf(self);
    const [target, cycles] = [self.convert(wanted, 'cycles')!, timeToStall(plan)];
    if (cycles === undefined) {
      yield {
        at: { part: self, property: 'target_time_to_stall' },
        message: `there is no estimate for a work-conserving bus, so ${formatQuantity(target / clock, 'time')} cannot be checked; measure first_stall in a run`,
        fixes: [remove(self, 'target_time_to_stall')],
      };
      return;
    }
    if (!exceeds(target, cycles)) return;
    const ofRows = cycles === timeToRowStall(plan);
    const [found, asked] = formatApart(cycles / clock, target / clock, 'time');
    const place = ofRows ? `the ${plan.rows} rows of a bank run out` : `a bank's queue of ${plan.queue} overflows`;
    yield {
      at: { part: self, property: ofRows ? 'rows' : 'queue' },
      message: `${place} after about ${found}, and the target is ${asked}`,
      detail: 'this assumes a read of a fresh random address in every cycle; writes and loops can stall sooner',
      fixes: [
        plan.workConserving ? undefined : enlarge(self, target),
        ofRows ? undefined : quickenBus(self, plan, target),
      ].filter((fix) => fix !== undefined),
    };
  },
};
