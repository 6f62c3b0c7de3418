import ipaddr from 'ipaddr.js';
import { NOT_IP } from './headers.js';
import { ADDRESS_WORDS } from './record.js';

/** The addresses whose first `bits` are those of `words`. IPv4 is within IPv6, at ::ffff:0:0/96. */
export interface Prefix {
  words: number[];
  bits: number;
}

/** An IP address, with or without a prefix length. Undefined if the text is neither. */
export function parsePrefix(text: string): Prefix | undefined {
  const [address, length, ...more] = text.trim().split('/');
  const isIpv4 = ipaddr.IPv4.isValidFourPartDecimal(address);
  const most = isIpv4 ? 32 : 128;
  const bits = length === undefined ? most : /^\d+$/.test(length) ? Number(length) : Infinity;
  if (more.length > 0 || bits > most || !(isIpv4 || ipaddr.IPv6.isValid(address))) return undefined;
  const { parts } = isIpv4 ? ipaddr.IPv4.parse(address).toIPv4MappedAddress() : ipaddr.IPv6.parse(address);
  return { words: [0, 2, 4, 6].map((part) => (parts[part] << 16) | parts[part + 1]), bits: bits + 128 - most };
}

export function isWithin({ words, bits }: Prefix, addresses: Int32Array, at: number): boolean {
  for (let word = 0, left = bits; left > 0; word++, left -= 32) {
    if ((words[word] ^ addresses[at + word]) >>> Math.max(0, 32 - left) !== 0) return false;
  }
  return true;
}

/** Takes one more word into a hash, so that each of its bits affects all of the result's. */
export function stir(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

export function hashOfAddress(addresses: Int32Array, at: number, hash = 1): number {
  for (let word = 0; word < ADDRESS_WORDS; word++) hash = stir(hash, addresses[at + word]);
  return hash;
}

export function hashOfText(text: string): number {
  let hash = 1;
  for (let index = 0; index < text.length; index++) hash = stir(hash, text.charCodeAt(index));
  return hash;
}

/** An IP address as it is. Any other text, such as the name of a host, stands for an address of its own. */
export function addressOf(text: string): number[] {
  return parsePrefix(text)?.words ?? [NOT_IP, NOT_IP, 0, hashOfText(text.toLowerCase())];
}
