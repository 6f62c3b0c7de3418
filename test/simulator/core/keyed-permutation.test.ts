import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NONE } from '../../../simulator/core/arrays.js';
import { AssociativeStore } from '../../../simulator/core/associative-store.js';
import { KeyedPermutation } from '../../../simulator/core/keyed-permutation.js';
import { leastPassing } from '../../../simulator/core/least-passing.js';
import { Pool } from '../../../simulator/core/pool.js';
import { Random } from '../../../simulator/core/random.js';

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

test('a keyed permutation is a bijection of any size', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 3000 }), fc.nat(), (size, seed) => {
      const permutation = new KeyedPermutation(size, new Random(seed));
      const images = Int32Array.from(upTo(size), (index) => permutation.of(index)).sort();
      expect(images.every((image, index) => image === index)).toBe(true);
    }),
  );
});

test.each([1, 32, 1024, 2 ** 15])('a stride of %i is spread over the banks as random addresses are', (distance) => {
  let chiSquare = 0;
  const permutation = new KeyedPermutation(2 ** 30, new Random(distance));
  for (let key = 0; key < 100; key++) {
    const counts = new Array(32).fill(0);
    for (let index = 0; index < 3200; index++) counts[permutation.of(index * distance) % 32]++;
    for (const count of counts) chiSquare += (count - 100) ** 2 / 100;
    permutation.rekey();
  }
  expect(Math.abs(chiSquare - 3100)).toBeLessThan(4 * Math.sqrt(2 * 3100));
});

test('an associative store finds what a map finds, also as it grows', () => {
  const pool = new Pool();
  const keys = pool.column();
  const [store, map, random] = [new AssociativeStore(pool, keys), new Map(), new Random(1)];
  for (let step = 0; step < 20_000; step++) {
    const key = random.below(4000) * 4096;
    expect(store.find(key)).toBe(map.get(key) ?? NONE);
    if (map.has(key)) {
      store.remove(map.get(key));
      pool.release(map.get(key));
      map.delete(key);
    } else {
      map.set(key, pool.allocate(0));
      keys.of[map.get(key)] = key;
      store.add(map.get(key));
    }
  }
});

test('leastPassing finds the threshold, or nothing if it is out of range', () => {
  fc.assert(
    fc.property(fc.nat(500), fc.nat(500), fc.nat(600), (low, high, threshold) => {
      const least = Math.max(low, threshold);
      expect(leastPassing(low, high, (value) => value >= threshold)).toBe(least <= high ? least : undefined);
    }),
  );
});
