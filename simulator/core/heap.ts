export interface Timed {
  readonly due: number;
}

/** A fixed set of items with the earliest `due` on top. Only the top item's time may change, and only upwards. */
export class DueHeap<Item extends Timed> {
  top: Item;
  private readonly items: Item[];
  /** The heap holds each item's index and time, so that sifting touches no item: among thousands, each is a cache miss. */
  private readonly order: Int32Array;
  private readonly times: Float64Array;

  /** `items` is not empty. */
  constructor(items: Item[]) {
    this.items = items.toSorted((left, right) => (left.due === right.due ? 0 : left.due - right.due));
    this.order = Int32Array.from(this.items.keys());
    this.times = Float64Array.from(this.items, ({ due }) => due);
    this.top = this.items[0];
  }

  /** Restores the order after the top item's time has moved. It goes behind others that are due as soon. */
  topMoved(): void {
    const { order, times } = this;
    if (order.length === 1) return;
    const moved = order[0];
    const { due } = this.top;
    let position = 0;
    for (let child = 1; child < order.length; child = 2 * position + 1) {
      if (child + 1 < order.length) child += Number(times[child + 1] < times[child]);
      if (times[child] > due) break;
      order[position] = order[child];
      times[position] = times[child];
      position = child;
    }
    order[position] = moved;
    times[position] = due;
    this.top = this.items[order[0]];
  }
}
