import type { ByteCursor } from '../byte-cursor.js';
import { ADDRESS_WORDS, DESTINATION, SOURCE, type TraceRecord } from './record.js';

/** No more of a packet is looked at. */
export const HEADER_BYTES = 160;

const ETHERNET = 1;
/** By link type: where the IP header begins. */
const IP_AT: Record<number, number | undefined> = { 0: 4, 12: 0, 14: 0, 101: 0, 108: 4, 228: 0, 229: 0 };
/** By link type: where the EtherType is, and where the link's header ends. 113 and 276 are Linux's "any" device. */
const FRAMES: Record<number, { type: number; length: number } | undefined> = {
  [ETHERNET]: { type: 12, length: 14 },
  113: { type: 14, length: 16 },
  276: { type: 0, length: 20 },
};
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const [IPV4, IPV6, MPLS] = [0x0800, 0x86dd, 0x8847];
/** TCP, UDP and SCTP. */
const WITH_PORTS = [6, 17, 132];
/** Hop-by-hop options, routing and destination options. */
const IPV6_EXTENSIONS = [0, 43, 60];
/** The first word of an address that is not an IP address. */
export const NOT_IP = -1;

/** Notes the addresses and ports of the packet whose stored bytes lie from `at` to `end`, as far as they are there. */
export function readHeaders(bytes: ByteCursor, at: number, end: number, linkType: number, record: TraceRecord): void {
  record.addresses.fill(0);
  record.protocol = record.transportPorts = 0;
  const frame = FRAMES[linkType];
  const ip = frame ? ipInFrame(bytes, at + frame.type, at + frame.length, end) : at + (IP_AT[linkType] ?? end);
  record.hasAddresses = readIp(bytes, ip, end, record) || (linkType === ETHERNET && readMacs(bytes, at, end, record));
}

/** `end` if the frame holds no IP packet. */
function ipInFrame(bytes: ByteCursor, typeAt: number, payload: number, end: number): number {
  if (payload > end) return end;
  let type = bytes.uint16(typeAt, false);
  for (; VLAN_TAGS.includes(type) && payload + 4 <= end; payload += 4) type = bytes.uint16(payload + 2, false);
  if (type !== MPLS) return type === IPV4 || type === IPV6 ? payload : end;
  while (payload + 4 <= end && (bytes.uint8(payload + 2) & 1) === 0) payload += 4;
  return payload + 4;
}

function readIp(bytes: ByteCursor, at: number, end: number, record: TraceRecord): boolean {
  const { addresses } = record;
  const version = at + 20 <= end ? bytes.uint8(at) >> 4 : 0;
  let transport = at + 40;
  if (version === 4) {
    addresses[SOURCE + 2] = addresses[DESTINATION + 2] = 0xffff;
    addresses[SOURCE + 3] = bytes.uint32(at + 12, false);
    addresses[DESTINATION + 3] = bytes.uint32(at + 16, false);
    record.protocol = bytes.uint8(at + 9);
    // Only the first fragment has the ports, and all must go the same way.
    transport = (bytes.uint16(at + 6, false) & 0x3fff) !== 0 ? end : at + 4 * (bytes.uint8(at) & 15);
  } else if (version === 6 && transport <= end) {
    for (let word = 0; word < 2 * ADDRESS_WORDS; word++) addresses[word] = bytes.uint32(at + 8 + 4 * word, false);
    record.protocol = bytes.uint8(at + 6);
    for (
      ;
      IPV6_EXTENSIONS.includes(record.protocol) && transport + 2 <= end;
      transport += 8 + 8 * bytes.uint8(transport + 1)
    )
      record.protocol = bytes.uint8(transport);
  } else {
    return false;
  }
  if (transport + 4 <= end && WITH_PORTS.includes(record.protocol))
    record.transportPorts = bytes.uint32(transport, false) | 0;
  return true;
}

function readMacs(bytes: ByteCursor, at: number, end: number, { addresses }: TraceRecord): boolean {
  if (at + 12 > end) return false;
  for (let side = DESTINATION; side >= SOURCE; side -= ADDRESS_WORDS, at += 6) {
    addresses[side] = NOT_IP;
    addresses[side + 2] = bytes.uint16(at, false);
    addresses[side + 3] = bytes.uint32(at + 2, false);
  }
  return true;
}
