const WINDOW = 16;

/** Counts the distinct rows in each run of 16 references. */
export class RowSpread {
  windows = 0;
  rows = 0;
  private readonly seen = new Int32Array(WINDOW);
  private distinct = 0;
  private references = 0;

  record(row: number): void {
    const { seen } = this;
    let index = this.distinct - 1;
    while (index >= 0 && seen[index] !== row) index--;
    if (index < 0) seen[this.distinct++] = row;
    if (++this.references < WINDOW) return;
    this.windows++;
    this.rows += this.distinct;
    this.references = this.distinct = 0;
  }
}
