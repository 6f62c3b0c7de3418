import { Inflate } from 'pako';
import { FileFault, type ByteSource } from '../description/data-file.js';

/** Deflate packs at most about 1,000 bytes into one, so this bounds what one step unpacks. */
const SLICE_BYTES = 2 ** 12;

/** The bytes that a gzip file holds. It may have several members. */
export function gunzipped(packed: ByteSource): ByteSource {
  const ready: Uint8Array[] = [];
  const begin = (): Inflate => Object.assign(new Inflate(), { onData: (chunk: Uint8Array) => ready.push(chunk) });
  let inflate = begin();
  let input: Uint8Array = new Uint8Array(0);
  let offset = 0;
  return {
    next(): Uint8Array {
      while (ready.length === 0) {
        if (input.length === 0) input = packed.next();
        if (input.length === 0 && inflate.ended) return input;
        if (input.length === 0) throw new FileFault('the gzip data is cut short', { offset });
        const slice = input.subarray(0, SLICE_BYTES);
        input = input.subarray(slice.length);
        offset += slice.length;
        // Zeros after a member are padding.
        if (inflate.ended && slice[0] !== 0) inflate = begin();
        if (!inflate.push(slice))
          throw new FileFault(`the gzip data is damaged at or before this place (${inflate.msg})`, { offset });
      }
      return ready.shift()!;
    },
  };
}
