/** Watches the cells of a crossbar. It changes nothing, and a crossbar without probes pays nothing for them. */
export interface CrossbarProbe {
  /** The ingress buffer has taken the cell. Those of one slot come in port order. */
  admitted?(cell: number): void;
  /** The scheduler can now see one more cell in the queue. */
  enqueued?(queue: number): void;
  /** Once a slot, after the arrivals and before the matchings. */
  sample?(): void;
  /** An admission policy has taken the cell out again. It was not the head of its queue. */
  discarded?(cell: number): void;
  /** The cell has been taken from the queue. */
  crossed?(cell: number, queue: number): void;
  /** Takes the place of `sample` in that many slots, from the current one, in which no cell moves. */
  rest?(slots: number): void;
}
