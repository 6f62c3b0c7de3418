/** Counts by a pair of whole numbers, of which few are nonzero at a time. An open hash table that forgets zeros. */
export class SparseCounts {
  private majors = new Int32Array(256);
  private minors = new Int32Array(256);
  private counts = new Int32Array(256);
  private used = 0;

  /** `major` is taken modulo 2^32, so it may be a slot or a tick. */
  get(major: number, minor: number): number {
    return this.counts[this.find(major | 0, minor)];
  }

  add(major: number, minor: number, change: number): void {
    const at = this.find(major | 0, minor);
    if (this.counts[at] !== 0) {
      if ((this.counts[at] += change) === 0) this.close(at);
      return;
    }
    this.majors[at] = major;
    this.minors[at] = minor;
    this.counts[at] = change;
    if (2 * ++this.used > this.counts.length) this.grow();
  }

  private home(major: number, minor: number): number {
    const mixed = Math.imul(Math.imul(major, 0x9e3779b1) + minor, 0x85ebca6b);
    return (mixed ^ (mixed >>> 15)) & (this.counts.length - 1);
  }

  /** Where the pair is, or where it would go. */
  private find(major: number, minor: number): number {
    const { majors, minors, counts } = this;
    let at = this.home(major, minor);
    while (counts[at] !== 0 && (majors[at] !== major || minors[at] !== minor)) at = (at + 1) & (counts.length - 1);
    return at;
  }

  /** Moves later entries back into the gap, where a search for them would otherwise stop. */
  private close(gap: number): void {
    const { majors, minors, counts } = this;
    const mask = counts.length - 1;
    this.used--;
    for (let at = (gap + 1) & mask; counts[at] !== 0; at = (at + 1) & mask) {
      if (((at - this.home(majors[at], minors[at])) & mask) < ((at - gap) & mask)) continue;
      majors[gap] = majors[at];
      minors[gap] = minors[at];
      counts[gap] = counts[at];
      counts[at] = 0;
      gap = at;
    }
  }

  private grow(): void {
    const { majors, minors, counts } = this;
    [this.majors, this.minors, this.counts] = [0, 1, 2].map(() => new Int32Array(2 * counts.length));
    this.used = 0;
    counts.forEach((count, at) => count !== 0 && this.add(majors[at], minors[at], count));
  }
}
