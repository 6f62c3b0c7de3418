import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NONE } from '../../../../simulator/core/arrays.js';
import { Random } from '../../../../simulator/core/random.js';
import { PipelinedIndex } from '../../../../simulator/parts/index/pipelined-index.js';
import { BankQueues } from '../../../../simulator/parts/link-scheduler/edf/bank-queues.js';
import { DeadlineQueue } from '../../../../simulator/parts/link-scheduler/edf/deadline-queue.js';
import { TakenKeys } from '../../../../simulator/parts/link-scheduler/edf/taken-keys.js';
import { Tally } from '../../../../simulator/parts/link-scheduler/edf/tally.js';

const KEYS = 64;
const DRAM = { banks: 4, permuted: true, rotation: 4, queue: 8, latency: 32, departureBuffer: 64 };

test.each([
  ['without', undefined],
  ['with', DRAM],
])('%s a DRAM, stamps are unique and each selection is the earliest held, however they wrap', (_, dram) => {
  const slots = fc.array(fc.array(fc.nat(KEYS - 1), { maxLength: 2 }), { maxLength: 300, size: 'max' });
  fc.assert(
    fc.property(slots, (arrivals) => {
      const [held, selected] = [new Set(), []];
      const startIndex = () => new PipelinedIndex({ word: 4, levels: 3, keys: KEYS }, true);
      const plan = { startIndex, keys: KEYS, cycle: 0, timed: false, lossless: false, dram, tally: new Tally() };
      let wrong = 0;
      const queue = new DeadlineQueue(plan, KEYS, new Random(1), (ticket) => {
        if (queue.tickets.stamp[ticket] !== Math.min(...held)) wrong++;
        held.delete(queue.tickets.stamp[ticket]);
        return Math.min(1, selected.push(ticket));
      });
      for (let slot = 0; slot < arrivals.length + KEYS; slot++) {
        for (const ahead of arrivals[slot] ?? []) {
          const ticket = queue.accept(slot, slot, slot + ahead, 0);
          if (ticket === NONE) continue;
          if (held.has(queue.tickets.stamp[ticket])) wrong++;
          held.add(queue.tickets.stamp[ticket]);
        }
        queue.serve(slot);
        for (const ticket of selected.splice(0)) queue.depart(ticket, slot);
      }
      expect([wrong, held.size]).toEqual([0, 0]);
    }),
  );
});

test('the nearest free key is found across full words', () => {
  const runs = fc.array(fc.tuple(fc.nat(2100), fc.nat(1100), fc.boolean()), { maxLength: 6 });
  fc.assert(
    fc.property(fc.constantFrom(1, 32, 33, 1024, 2100), runs, fc.nat(2100), (keys, changes, draw) => {
      const [taken, plain] = [new TakenKeys(keys), new Uint8Array(keys + 1)];
      for (const [first, length, frees] of [[0, draw, false], ...changes]) {
        for (let key = first; key < Math.min(keys, first + length); key++) {
          if (frees) taken.release(key);
          else taken.take(key);
          plain[key] = Number(!frees);
        }
      }
      const key = (7 * draw) % keys;
      expect([true, false].map((up) => taken.nearestFree(key, up))).toEqual([
        plain.indexOf(0, key),
        plain.lastIndexOf(0, key),
      ]);
    }),
  );
});

test('a bank starts its requests as a queue that is visited once in a rotation does', () => {
  const slots = fc.array(fc.array(fc.nat(2), { maxLength: 2 }), { maxLength: 100, size: 'max' });
  fc.assert(
    fc.property(slots, fc.integer({ min: 3, max: 6 }), (arrivals, rotation) => {
      const banks = new BankQueues({ banks: 3, rotation, queue: 4 });
      const waiting = [[], [], []];
      for (let slot = 0; slot < arrivals.length + 4 * rotation; slot++) {
        for (const bank of arrivals[slot] ?? []) {
          expect([banks.length(bank, slot), banks.roomFrom(bank, slot) === slot]).toEqual([
            waiting[bank].length,
            waiting[bank].length < 4,
          ]);
          if (waiting[bank].length < 4) waiting[bank].push(banks.push(bank, slot));
        }
        expect(waiting[slot % rotation]?.shift() ?? slot).toBe(slot);
      }
    }),
    { numRuns: 40 },
  );
});
