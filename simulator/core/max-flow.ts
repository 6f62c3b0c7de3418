import { NONE } from './arrays.js';

/** A flow network with real capacities, solved by Dinic's algorithm. */
export class FlowNetwork {
  private readonly firstEdge: number[];
  private readonly nextEdge: number[] = [];
  private readonly target: number[] = [];
  /** Edge e and its reverse e ^ 1 are stored side by side. */
  private readonly room: number[] = [];
  private level: number[] = [];

  /** Room of `negligible` or less counts as none, which keeps rounding from opening paths. */
  constructor(
    private readonly nodes: number,
    private readonly negligible: number,
  ) {
    this.firstEdge = new Array<number>(nodes).fill(NONE);
  }

  /** Returns the edge, for `flowOn`. */
  connect(from: number, to: number, capacity: number): number {
    this.addEdge(from, to, capacity);
    this.addEdge(to, from, 0);
    return this.target.length - 2;
  }

  flowOn(edge: number): number {
    return this.room[edge ^ 1];
  }

  maximize(source: number, sink: number): void {
    while (this.layer(source, sink)) {
      const cursor = [...this.firstEdge];
      while (this.augment(source, sink, Infinity, cursor) > 0);
    }
  }

  /** After `maximize`: whether the node is on the source's side of the minimum cut nearest the source. */
  reaches(node: number): boolean {
    return this.level[node] !== NONE;
  }

  private addEdge(from: number, to: number, capacity: number): void {
    this.nextEdge.push(this.firstEdge[from]);
    this.firstEdge[from] = this.target.push(to) - 1;
    this.room.push(capacity);
  }

  private layer(source: number, sink: number): boolean {
    this.level = new Array<number>(this.nodes).fill(NONE);
    this.level[source] = 0;
    const frontier = [source];
    for (const node of frontier) {
      for (let edge = this.firstEdge[node]; edge !== NONE; edge = this.nextEdge[edge]) {
        const to = this.target[edge];
        if (this.level[to] !== NONE || this.room[edge] <= this.negligible) continue;
        this.level[to] = this.level[node] + 1;
        frontier.push(to);
      }
    }
    return this.reaches(sink);
  }

  private augment(node: number, sink: number, limit: number, cursor: number[]): number {
    if (node === sink) return limit;
    for (; cursor[node] !== NONE; cursor[node] = this.nextEdge[cursor[node]]) {
      const edge = cursor[node];
      if (this.room[edge] <= this.negligible || this.level[this.target[edge]] !== this.level[node] + 1) continue;
      const pushed = this.augment(this.target[edge], sink, Math.min(limit, this.room[edge]), cursor);
      if (pushed === 0) continue;
      this.room[edge] -= pushed;
      this.room[edge ^ 1] += pushed;
      return pushed;
    }
    return 0;
  }
}
