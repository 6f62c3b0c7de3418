import type { Buffer } from '../port/buffer.js';
import type { Fabric } from '../fabric/role.js';
import type { Datapath } from './datapath.js';

/** Puts a switch's queues, and the cells that cross its fabric, on the timeline. Returns the fabric to run. */
export function watchSwitch(datapath: Datapath, fabric: Fabric, ingress: Buffer, egress: Buffer): Fabric {
  const { host, cells, run } = datapath;
  const { timeline } = run;
  if (!timeline) return fabric;
  let pairs: [number, number][] = [];
  timeline.pairs(host.fabric, 'cells that crossed', host.ports, () => pairs);
  const ports = { noun: 'port', count: host.ports };
  timeline.levels(host.ingress, 'cells waiting', ports, (port) => ingress.occupancy[port]);
  timeline.levels(host.egress, 'cells waiting', ports, (port) => egress.occupancy[port]);
  return {
    clocked: fabric.clocked,
    restsUntil: fabric.restsUntil?.bind(fabric),
    rest: fabric.rest?.bind(fabric),
    step(arrivals, crossed) {
      fabric.step(arrivals, crossed);
      pairs = Array.from(crossed.items.subarray(0, crossed.length), (cell) => [cells.input[cell], cells.output[cell]]);
    },
    get held() {
      return fabric.held;
    },
    get heldAtIngress() {
      return fabric.heldAtIngress;
    },
  };
}
