import { formatNumber } from '../description/format.js';
import type { Player, Simulation } from '../description/testbed.js';

/** What has not moved for this many ticks is taken to be stuck. */
const MOST_STILL_TICKS = 1e7;
/** A drain is looked at after each tick at first, and then so often that it ends at most this share too late. */
const OVERSHOOT = 1 / 1024;

/** Runs on from `start` until the files have been played and all has left. Returns the tick at which that is. */
export function drain(
  simulation: Simulation,
  players: readonly Player[],
  start: number,
  onProgress: (tick: number) => void,
): { tick: number; remarks: string[] } {
  let [tick, movedAt, moves] = [start, start, -1];
  while (simulation.endedAt === undefined) {
    const { offered, delivered, dropped, inFlight } = simulation.account();
    const inside = inFlight - (simulation.unstored ?? 0);
    if (inside === 0 && players.every(({ ended }) => ended)) break;
    if (offered + delivered + dropped !== moves) [movedAt, moves] = [tick, offered + delivered + dropped];
    if (inside > 0 && tick - movedAt >= MOST_STILL_TICKS) {
      const remark = `The replay did not drain: ${formatNumber(inside)} stayed inside for ${formatNumber(MOST_STILL_TICKS)} slots or cycles, which the rates include.`;
      return { tick, remarks: [remark] };
    }
    tick += Math.max(1, Math.floor((tick - start) * OVERSHOOT));
    simulation.advanceTo(tick);
    onProgress(tick);
  }
  return { tick, remarks: [] };
}
