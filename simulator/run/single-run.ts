import { Meter, type Curve } from '../core/meter.js';
import { Random } from '../core/random.js';
import type { Instance } from '../description/instance.js';
import type { Account, Estimates, Run, Simulation } from '../description/testbed.js';
import { BATCHES, type Schedule } from '../parts/experiment/experiment.js';
import { bytesOnDisk } from './disk.js';
import { drain } from './drain.js';
import { HistoryLog, type History } from './history.js';
import { trendOf, type Trend } from './stability.js';

export interface SingleRun {
  estimates: Estimates;
  curves: Map<string, Curve>;
  delayTails: Map<string, Curve['points']>;
  history: History;
  account: Account;
  trend: Trend;
  /** The ticks that it took, with the drain if it had one. */
  ran: number;
  /** The tick at which it ended early, if it did. */
  endedAt?: number;
  deadlock?: string;
  /** Where the backlog grew most during the window. */
  growth: { place: string; from: number; to: number };
  remarks: string[];
}

/** Short calls let the engine optimise the slot loop as a whole function, and keep progress moving. */
const MOST_TICKS_PER_CALL = 2048;
const MOST_CALLS_PER_BATCH = 4096;

export function newRun(seed: number): Run {
  return {
    meter: new Meter(),
    // Without its first name, a path is the same in every switch and experiment, and so are the arrivals.
    random: (owner, stream = '') => new Random(seed, `${owner.path.replace(/^[^.]*/, '')}/${stream}`),
    open: ({ location }) => bytesOnDisk(location!),
    players: [],
  };
}

function balancedAccount(simulation: Simulation): Account {
  const account = simulation.account();
  const { offered, delivered, dropped, inFlight } = account;
  if (offered !== delivered + dropped + inFlight) {
    throw new Error(
      `the simulator lost count: ${offered} offered, but ${delivered} delivered, ${dropped} dropped and ${inFlight} in flight`,
    );
  }
  return account;
}

/** One seed of one point. `onProgress` gets the share that is done, and a way to read the history so far. */
export function runOnce(
  schedule: Schedule,
  traffic: Instance[],
  seed: number,
  onProgress: (done: number, history: () => History) => void,
): SingleRun {
  const { testbed, length, warmup } = schedule;
  const run = newRun(seed);
  const simulation = testbed.start(run, traffic);
  const stride = Math.max(MOST_TICKS_PER_CALL, Math.ceil(length / BATCHES / MOST_CALLS_PER_BATCH));
  const log = new HistoryLog(testbed, simulation, run.meter, length);
  const history = (): History => log.history();
  const inFlight: number[] = [];
  let tick = 0;
  let first: Record<string, number> = {};
  let remarks: string[] = [];
  for (let batch = 0; batch <= BATCHES; batch++) {
    const exactEnd = warmup + ((length - warmup) * batch) / BATCHES;
    const end = testbed.slotted ? Math.round(exactEnd) : exactEnd;
    while (tick < end && simulation.endedAt === undefined) {
      tick = Math.min(end, Math.max(tick, simulation.quietUntil ?? 0) + stride, tick < length ? log.due : end);
      simulation.advanceTo(tick);
      if (tick === log.due) log.sample(simulation.endedAt ?? tick);
      onProgress(tick / length, history);
    }
    if (batch === 0) first = simulation.backlogs();
    if (batch === BATCHES && schedule.drains) {
      ({ tick, remarks } = drain(simulation, run.players, tick, (reached) => {
        log.extendTo(reached, false);
        onProgress(1, history);
      }));
      log.extendTo(tick, true);
    }
    if (batch === BATCHES)
      remarks.push(...run.players.flatMap((player) => player.remarks()), ...(simulation.finish?.() ?? []));
    run.meter.sample();
    inFlight.push(balancedAccount(simulation).inFlight);
  }
  const [growth] = Object.entries(simulation.backlogs())
    .map(([place, to]) => ({ place, from: first[place], to }))
    .sort((left, right) => right.to - right.from - (left.to - left.from));
  return {
    estimates: run.meter.estimates(),
    curves: run.meter.curves(),
    delayTails: run.meter.delayTails(),
    history: history(),
    account: simulation.account(),
    trend: simulation.endedAt === undefined && !schedule.drains ? trendOf(inFlight) : 'steady',
    ran: simulation.endedAt ?? tick,
    endedAt: simulation.endedAt,
    deadlock: simulation.deadlock,
    growth,
    remarks,
  };
}
