import { closeSync, openSync, readSync } from 'node:fs';
import { FileFault, type ByteSource } from '../description/data-file.js';

const CHUNK_BYTES = 2 ** 18;

/** Opens the file for each chunk, so that a run which is abandoned leaves nothing open. */
export function bytesOnDisk(location: string): ByteSource {
  const chunk = new Uint8Array(CHUNK_BYTES);
  let position = 0;
  return {
    next(): Uint8Array {
      let descriptor: number | undefined;
      try {
        descriptor = openSync(location, 'r');
        const count = readSync(descriptor, chunk, 0, CHUNK_BYTES, position);
        position += count;
        return chunk.subarray(0, count);
      } catch (error) {
        throw new FileFault(`it cannot be read (${(error as NodeJS.ErrnoException).code})`);
      } finally {
        if (descriptor !== undefined) closeSync(descriptor);
      }
    },
  };
}
