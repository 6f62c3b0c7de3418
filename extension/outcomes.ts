import type * as vscode from 'vscode';
import { Gathering } from '../simulator/report/gathering.js';
import type { ExperimentView } from '../simulator/report/view.js';
import type { Job, PartialResult } from '../simulator/run/experiments.js';
import type { ExperimentResult } from '../simulator/run/results.js';

/** One experiment, from when it is asked for. */
export interface Entry {
  job: Job;
  gathering: Gathering;
  result?: ExperimentResult;
  unfinished?: ExperimentView['unfinished'];
  timeline?: ExperimentView['timeline'];
  /** Changes with all else here. */
  revision: number;
}

let revisions = 0;

/** The results of one design's experiments, all from the same text. */
export class Outcomes {
  /** One of the sources has changed since. */
  stale = false;
  /** The names of the experiments of the latest run. */
  asked: string[] = [];
  private readonly byName = new Map<string, Entry>();

  /** `sources` are the URIs of the files that the design was made from. */
  constructor(
    readonly document: vscode.TextDocument,
    readonly text: string,
    readonly sources: string[],
  ) {}

  get entries(): Entry[] {
    return [...this.byName.values()].sort((left, right) => left.job.experiment.line - right.job.experiment.line);
  }

  get finished(): ExperimentResult[] {
    return this.entries.flatMap(({ result }) => result ?? []);
  }

  get running(): boolean {
    return this.entries.some(({ unfinished }) => unfinished === 'running');
  }

  /** Returns an entry for each job, in place of any earlier one. */
  begin(jobs: Job[]): Entry[] {
    this.asked = jobs.map(({ experiment }) => experiment.name);
    return jobs.map((job) => {
      const entry: Entry = { job, gathering: new Gathering(job), unfinished: 'running', revision: ++revisions };
      this.byName.set(job.experiment.name, entry);
      return entry;
    });
  }

  entry(name: string): Entry | undefined {
    return this.byName.get(name);
  }
}

export function change(entry: Entry, changes: Partial<Entry> = {}): void {
  Object.assign(entry, changes, { revision: ++revisions });
}

export function gather(entry: Entry, partial: PartialResult): void {
  entry.gathering.add(partial);
  change(entry);
}

export function viewOf({
  gathering,
  result,
  unfinished,
  timeline,
  revision,
}: Entry): ExperimentView & Pick<Entry, 'revision'> {
  return { ...(result ? { result, timeline } : gathering.view(unfinished)), revision };
}
