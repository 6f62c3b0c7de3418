import { Worker } from 'node:worker_threads';
import type { Picture } from './panel.js';

interface Pending {
  resolve(svg: string): void;
  reject(error: Error): void;
}

/** Draws on a thread of its own, because a layout would hold up findings and completion. */
export class LayoutThread {
  private worker?: Worker;
  private readonly pending = new Map<number, Pending>();
  private requests = 0;

  constructor(private readonly script: URL) {}

  render(picture: Picture): Promise<string> {
    const id = this.requests++;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject });
      (this.worker ??= this.start()).postMessage({ id, picture });
    });
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    worker.on('message', ({ id, svg, error }: { id: number; svg?: string; error?: string }) => {
      if (svg === undefined) this.pending.get(id)?.reject(new Error(error));
      else this.pending.get(id)?.resolve(svg);
      this.pending.delete(id);
    });
    worker.on('error', (error) => {
      this.worker = undefined;
      for (const waiting of this.pending.values()) waiting.reject(error);
      this.pending.clear();
    });
    worker.unref();
    return worker;
  }
}
