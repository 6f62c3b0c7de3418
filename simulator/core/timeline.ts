/** The things that a track has a row for: so many of one kind, such as banks, or a list of names. */
export type Rows = { noun: string; count: number } | readonly string[];

/** What one part showed of itself at each step of a window. */
export interface Track {
  /** The path of the part. */
  part: string;
  name: string;
  /**
   * What a frame holds. `levels`: a number for each row. `busy`: 1 or 0 for each row. `grid`: a number for each
   * ingress and egress, ingress by ingress. `pairs`: ingress, egress, ingress, egress, and so on.
   */
  form: 'levels' | 'busy' | 'grid' | 'pairs';
  rows: string[];
  /** How many rows the part has, if not all are kept. */
  of?: number;
  /** How many of the part there are, such as one for each port. The track is of the first. */
  copies: number;
  frames: number[][];
}

interface Owner {
  readonly path: string;
}

const MOST_ROWS = 32;
/** Of this many rows, those with the most to show are kept. */
const MOST_ROWS_READ = 4096;

const listOf = <T>(length: number, item: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => item(index));

/** Leaves out rows beyond the most that can be shown and, if `used`, those that never hold anything. */
function withBusiestRows(track: Track, used: boolean): Track {
  if (track.rows.length <= MOST_ROWS && !used) return track;
  const totals = track.rows.map((_, row) => track.frames.reduce((total, frame) => total + frame[row], 0));
  const kept = [...totals.keys()]
    .filter((row) => !used || totals[row] > 0)
    .sort((left, right) => totals[right] - totals[left])
    .slice(0, MOST_ROWS)
    .sort((left, right) => left - right);
  return {
    ...track,
    of: kept.length < MOST_ROWS ? undefined : (track.of ?? track.rows.length),
    rows: kept.map((row) => track.rows[row]),
    frames: track.frames.map((frame) => kept.map((row) => frame[row])),
  };
}

/**
 * Records the state of the parts step by step. A part says once, when it starts, how its state can be read, and the
 * recording reads it between ticks. An ordinary run has no timeline, so it pays nothing.
 */
export class Timeline {
  private readonly watched = new Map<string, { track: Track; read(): number[] }>();
  private readonly sparse = new Set<string>();

  /** A number for each row, such as the length of each queue. */
  levels(owner: Owner, name: string, rows: Rows, read: (row: number) => number): void {
    this.byRow(owner, name, 'levels', rows, read);
  }

  busy(owner: Owner, name: string, rows: Rows, read: (row: number) => boolean): void {
    this.byRow(owner, name, 'busy', rows, (row) => Number(read(row)));
  }

  /** A number for each pair of ports. */
  grid(owner: Owner, name: string, ports: number, read: (input: number, output: number) => number): void {
    const side = Math.min(ports, MOST_ROWS);
    this.watch(owner, name, 'grid', listOf(side, String), ports, () =>
      listOf(side * side, (index) => read(Math.floor(index / side), index % side)),
    );
  }

  /** The pairs of ports that are joined, as by a matching. */
  pairs(owner: Owner, name: string, ports: number, read: () => [input: number, output: number][]): void {
    this.watch(owner, name, 'pairs', listOf(Math.min(ports, MOST_ROWS), String), ports, () =>
      read().flatMap((pair) => (Math.max(...pair) < MOST_ROWS ? pair : [])),
    );
  }

  /** As `levels`, for places of which a design may have only some. Those that stay empty get no row. */
  places(owner: Owner, name: string, read: () => Record<string, number>): void {
    const names = Object.keys(read());
    this.sparse.add(`${owner.path} ${name}`);
    this.watch(owner, name, 'levels', names, names.length, () => {
      const levels = read();
      return names.map((place) => levels[place]);
    });
  }

  /** Adds a frame to every track. */
  capture(): void {
    for (const { track, read } of this.watched.values()) track.frames.push(read());
  }

  tracks(): Track[] {
    return [...this.watched].map(([key, { track }]) => withBusiestRows(track, this.sparse.has(key)));
  }

  private byRow(owner: Owner, name: string, form: Track['form'], rows: Rows, read: (row: number) => number): void {
    const names = 'noun' in rows ? listOf(Math.min(rows.count, MOST_ROWS_READ), (row) => `${rows.noun} ${row}`) : rows;
    const count = 'noun' in rows ? rows.count : rows.length;
    this.watch(owner, name, form, [...names], count, () => listOf(names.length, read));
  }

  private watch(
    { path }: Owner,
    name: string,
    form: Track['form'],
    rows: string[],
    count: number,
    read: () => number[],
  ): void {
    if (count === 0) return;
    const first = this.watched.get(`${path} ${name}`);
    if (first) return void first.track.copies++;
    const track = { part: path, name, form, rows, of: count > rows.length ? count : undefined, copies: 1, frames: [] };
    this.watched.set(`${path} ${name}`, { track, read });
  }
}
