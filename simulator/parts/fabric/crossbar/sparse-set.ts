/** A set of small numbers, kept side by side in `members` and in no order, so a visit costs nothing for absent ones. */
export class SparseSet {
  readonly members: Int32Array;
  size = 0;
  private readonly place: Int32Array;

  constructor(limit: number) {
    this.members = new Int32Array(limit);
    this.place = new Int32Array(limit);
  }

  /** It must be absent. */
  add(member: number): void {
    this.place[member] = this.size;
    this.members[this.size++] = member;
  }

  /** It must be present. */
  remove(member: number): void {
    const last = this.members[--this.size];
    this.members[this.place[member]] = last;
    this.place[last] = this.place[member];
  }
}
