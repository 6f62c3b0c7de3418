/** In bits. */
export const CELL = 424;
export const PAYLOAD = 384;
export const TRAILER = 64;
export const LONGEST_PACKET = 65_535 * 8;

/** A packet is padded so that it fills whole cells with its trailer. */
export function cellsOfPacket(bits: number): number {
  return Math.ceil((bits + TRAILER) / PAYLOAD);
}
