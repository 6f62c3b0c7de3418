import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntegerList } from '../../../../simulator/core/arrays.js';
import { Buffer } from '../../../../simulator/parts/port/buffer.js';
import { Datapath } from '../../../../simulator/parts/switch/datapath.js';
import { newRun } from '../../../../simulator/run/single-run.js';
import { lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

/** The egress buffer of a switch, with three queues at port 0 of which the first is protected. */
function bufferOf(text) {
  const { host } = new Rig(text);
  const datapath = new Datapath(host, newRun(1), { packets: true });
  const buffer = new Buffer(host.egress, datapath);
  buffer.divide(3, [{ queue: 0, port: 0 }], [0, 0, 0]);
  const queues = [[], [], []];
  const lengthOf = (queue) => queues[queue].reduce((total, cells) => total + cells, 0);
  return {
    buffer,
    lengthOf,
    offer(queue, cells) {
      const loose = new IntegerList();
      datapath.ledger.arrivePacket(0, 0, 0, 0, cells * host.cell, loose);
      const whole = loose.items.subarray(0, cells).find((cell) => datapath.packets.gather(cell));
      const admitted = buffer.admit(whole, 0, queue, lengthOf(queue));
      if (admitted) queues[queue].push(cells);
      return admitted;
    },
    serve(queue) {
      const cells = queues[queue].shift();
      if (cells) buffer.release(0, queue, cells);
    },
  };
}

const steps = fc.array(fc.tuple(fc.nat(2), fc.integer({ min: -4, max: 12 })), { maxLength: 120, size: 'max' });

test.each([
  ['output_queued', 'egress = { buffer = 60 cells }', [30, 0, 0]],
  ['output_queued', 'egress = { buffer = 60 cells; admission = dedicated { alpha = 0.5 } }', [25, 10, 10]],
  ['shared_memory { buffer = 60 cells }', '', [30, 0, 0]],
])(
  'in %s with %s, a whole packet gets in exactly if it takes no place that another queue owns',
  (fabric, more, owned) => {
    const check = (sequence) => {
      const { buffer, lengthOf, offer, serve } = bufferOf(lab(2, fabric, more));
      for (const [queue, cells] of sequence) {
        if (cells <= 0) {
          serve(queue);
          continue;
        }
        const claims = owned.map((places, each) => Math.max(places, lengthOf(each) + (each === queue ? cells : 0)));
        expect(offer(queue, cells)).toBe(claims[0] + claims[1] + claims[2] <= 60);
        expect(buffer.occupancy[0]).toBe(lengthOf(0) + lengthOf(1) + lengthOf(2));
      }
    };
    fc.assert(fc.property(steps, check), { numRuns: 30 });
  },
);

test('no threshold applies to the places that a protected queue owns', () => {
  const { offer } = bufferOf(lab(2, 'output_queued', 'egress = { buffer = 60 cells; admission = static_threshold }'));
  expect([offer(1, 7), offer(1, 6), offer(0, 30), offer(0, 1)]).toEqual([false, true, true, false]);
});

test('a packet that waits for the ingress memory is not counted twice', async () => {
  const ingress = 'ingress = { buffer = 30 cells; memory = sram { latency = 1 ns; width = 64 B } }';
  const traffic = 'constant { load = 0.2; size = 1536 B; pattern = permutation }';
  const result = await point(lab(2, 'crossbar', ingress) + trial(traffic, 5000));
  expect(result.value('Lab.loss')).toBe(0);
  expect(result.value('Lab.throughput')).toBeGreaterThan(0.19);
});
