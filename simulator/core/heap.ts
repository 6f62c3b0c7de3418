export interface Timed {
  readonly due: number;
}

/** A fixed set of items with the earliest `due` on top. Only the top item's time may change, and only upwards. */
export class DueHeap<Item extends Timed> {
  private readonly items: Item[];
  top: Item;

  /** `items` is not empty. */
  constructor(items: Item[]) {
    this.items = items.toSorted((left, right) => (left.due === right.due ? 0 : left.due - right.due));
    this.top = this.items[0];
  }

  /** Restores the order after the top item's time has moved. It goes behind others that are due as soon. */
  topMoved(): void {
    const { items, top } = this;
    if (items.length === 1) return;
    let position = 0;
    for (let child = 1; child < items.length; child = 2 * position + 1) {
      if (child + 1 < items.length && items[child + 1].due < items[child].due) child++;
      if (items[child].due > top.due) break;
      items[position] = items[child];
      position = child;
    }
    items[position] = top;
    this.top = items[0];
  }
}
