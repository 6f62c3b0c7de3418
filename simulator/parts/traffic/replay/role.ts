import type { DataFile } from '../../../description/data-file.js';
import type { Instance } from '../../../description/instance.js';
import type { Prefix } from '../../../files/traces/addresses.js';
import type { TraceSurvey } from '../../../files/traces/survey.js';
import type { Traffic } from '../role.js';

/** When the records of a trace are due, in seconds. */
export interface Pace {
  start: number;
  stop: number;
  /** The stamp that is due at `start`, and the seconds in one unit of the stamps. */
  origin: number;
  perUnit: number;
  /** Where stamps cannot space the records: the seconds that each bit before a record puts it off. */
  perBit: number;
  /** When the last record is due, or a little earlier. */
  end: number;
  /** The mean bit/s of all sources together. */
  rate: number;
}

/** Where the packets of a trace may go. */
export interface Reach {
  /** The indexes of the groups or circuits, each with its ingress ports. Without them, packets choose ports. */
  groups?: { index: number; inputs: readonly number[] }[];
  inputs: readonly number[];
  /** The trace's own port numbers hold on that side. */
  keepsIngress: boolean;
  keepsEgress: boolean;
  to?: number;
  byAddress: boolean;
  prefixes: readonly Prefix[];
}

export interface Replay {
  instance: Instance;
  file: DataFile<TraceSurvey>;
  pace: Pace;
  /** Absent on a memory. */
  reach?: Reach;
}

/** In an experiment without `run`: the second at which the last of its replays ends, if it has any. */
export function endOfReplays(experiment: Instance | undefined): number | undefined {
  if (!experiment || 'run' in experiment.part.values) return undefined;
  const replays = experiment.members.filter(({ kind }) => kind.name === 'replay');
  return replays.length === 0
    ? undefined
    : Math.max(...replays.map(({ model }) => (model as Traffic).replay!.pace.end));
}
