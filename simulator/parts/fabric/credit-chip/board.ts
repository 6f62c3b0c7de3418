import type { Run } from '../../../description/testbed.js';
import type { Chip } from './chip.js';
import { NetworkManager } from './network-manager.js';
import type { Entry, Route } from './tables.js';

const BOARDS = new WeakMap<Run['meter'], Board>();

/** No other stage of its switch stands between it and its links. */
function isBare({ datapath: { host }, drivesLinks }: Chip): boolean {
  return drivesLinks && !host.lookup && !host.ingress.model.stores;
}

/** The chips of one run. Those that a link joins exchange permits and set-up cells, and carry merged paths. */
export class Board {
  private readonly chips: Chip[] = [];
  readonly manager = new NetworkManager(this.chips);
  private started = false;

  /** All nodes of a network report to one meter. */
  static of({ meter }: Run): Board {
    if (!BOARDS.has(meter)) BOARDS.set(meter, new Board());
    return BOARDS.get(meter)!;
  }

  add(chip: Chip): this {
    this.chips.push(chip);
    return this;
  }

  /** Only the first call counts. It comes in the first slot, when all chips exist. */
  start(): void {
    if (this.started) return;
    this.started = true;
    const byDatapath = new Map(this.chips.map((chip) => [chip.datapath, chip]));
    const arriving = new Map(this.chips.map((chip) => [chip, crossings(chip, 'input')]));
    for (const chip of this.chips.filter(({ drivesLinks }) => drivesLinks)) {
      const leaving = crossings(chip, 'output');
      for (const output of chip.outputs) {
        const link = chip.datapath.links!.downstreamOf(output.port);
        if (!link) continue;
        output.slowTo(link.datapath.host.rates[link.port]);
        const next = byDatapath.get(link.datapath);
        if (!next || !isBare(next) || !joinRoutes(leaving[output.port], arriving.get(next)![link.port])) continue;
        output.downstream = { chip: next, port: link.port, latency: link.latency };
        next.inputs[link.port].upstream = { chip, port: output.port, latency: link.latency };
      }
    }
    for (const chip of this.chips) findPaths(chip);
    for (const chip of this.chips) for (const route of chip.tables.routes) lendFarCredits(route);
    this.manager.start();
  }
}

/** For each port on that side, the routes of the network's circuits by their paths. */
function crossings({ tables, datapath }: Chip, side: 'input' | 'output'): Map<string, Route>[] {
  const byPort = datapath.host.rates.map(() => new Map<string, Route>());
  for (const route of tables.routes) {
    const group = datapath.host.groups.at(route.group);
    if (group?.passing) byPort[route[side]].set(group.instance.path, route);
  }
  return byPort;
}

/**
 * Links each route to that of the same circuit in the next chip, unless the link may bring that chip more cells than
 * it has rows for. Its senders then take them, and let them in as rows come free.
 */
function joinRoutes(leaving: Map<string, Route>, arriving: Map<string, Route>): boolean {
  const pairs = [...leaving].flatMap(([path, route]) => (route.entry ? [[route, arriving.get(path)!]] : []));
  if (pairs.some(([route, next]) => route.entry!.window > next.window)) return false;
  for (const [route, next] of pairs) [route.after, next.before] = [next, route];
  return true;
}

/** A merged path passes through a chip as one circuit if it goes on to another chip with the same members. */
function findPaths({ tables }: Chip): void {
  const paths = new Map<Entry, Route[]>();
  for (const route of tables.routes) {
    const from = route.before?.entry;
    if (from && from.members > 1 && !paths.get(from)?.push(route)) paths.set(from, [route]);
  }
  for (const members of paths.values()) {
    const [first] = members;
    const passes =
      first.after && members.every(({ entry }) => entry === first.entry && entry!.members === members.length);
    for (const route of members) {
      route.merged = passes ? 'passes' : 'splits';
      if (passes) route.carrier = first;
    }
  }
}

/** A circuit enters a path with as many credits as it has rows where the path splits. */
function lendFarCredits(route: Route): void {
  if (route.merged === 'passes' || !route.after?.merged) return;
  let split = route.after;
  while (split.merged === 'passes') split = split.after!;
  route.farCredits = split.window;
}
