import { roundUp } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import type { Amount } from '../../../description/units.js';
import type { Switch } from '../../switch/role.js';
import type { ChipValues } from './properties.js';

/** Clocks for a cell's head to cross from chip to chip, and then to be looked up in the routing table. */
export const [HEAD_CROSSING, LOOKUP] = [1, 2];
/** Clocks from the start of a cell upstream until it can cut through. */
export const CUT_THROUGH = HEAD_CROSSING + LOOKUP + 1;
/** Clocks from the last bit of a permit until the chip upstream has it. */
export const PERMIT_CROSSING = 2;
/** Scan cycles of a selection besides label matching: two to find the class, and one to read the cell's address. */
export const SELECTION_OVERHEAD = 3;
/** Scan cycles from the deadline of a selection to its read: one for an urgent scan, and one for the address. */
export const DEADLINE_LEAD = 2;
/** The round trips between two chips that the checks assume, in cell times. A run has no use for them. */
export const [USUAL_ROUND_TRIP, WORST_ROUND_TRIP] = [2, 3];

/** The chip's times, in clocks. */
export interface Timing {
  /** In Hz. */
  clock: number;
  clocksPerSlot: number;
  /** By port: a cell and its delimiter. */
  cellTimes: number[];
  /** On the fastest port. */
  cellTime: number;
  ramCycle: number;
  /** To read or write a whole cell. */
  access: number;
  scan: number;
  permitBits: number;
  /** By port, for a chip alone. */
  roundTrips: number[];
}

export function cellTimeAt(host: Switch, values: ChipValues, rate: number): number {
  return roundUp((host.cell * values.clock) / rate) + values.delimiter;
}

export function timingOf(host: Switch, values: ChipValues): Timing {
  const { clock } = values;
  const inClocks = ({ value, dimension }: Amount, cellTime = 1): number =>
    roundUp(value * (dimension === 'time' ? clock : dimension === 'cycles' ? 1 : cellTime));
  const cellTimes = host.rates.map((rate) => cellTimeAt(host, values, rate));
  const ramCycle = inClocks(values.ram_cycle);
  return {
    clock,
    clocksPerSlot: (host.cell * clock) / Math.max(...host.rates),
    cellTimes,
    cellTime: Math.min(...cellTimes),
    ramCycle,
    access: ramCycle * roundUp(host.cell / (values.row ?? host.cell)),
    scan: inClocks(values.scan_cycle),
    permitBits: 1 + bitsToTell(values.circuits),
    roundTrips: cellTimes.map((cellTime) => inClocks(values.round_trip, cellTime)),
  };
}

/** The bit/s of cells that a link carries between its delimiters. */
export function carriedRate(host: Switch, { clock, cellTimes }: Timing, port: number): number {
  return (host.cell * clock) / cellTimes[port];
}

export function accessesPerCellTime({ cellTime, access }: Timing): number {
  return Math.floor(cellTime / access);
}

/** One access closes the scan before, and each bit of the weight may take another. */
export function scanCyclesNeeded({ weight_bits: bits, service }: ChipValues): number {
  return SELECTION_OVERHEAD + 1 + (service === 'binary_wrr' ? bits : 1);
}

/** The fewest that a selection has: all outputs are aligned, and its read is moved ahead of all theirs. */
export function scanCyclesAvailable(timing: Timing): number {
  const clocks = (accessesPerCellTime(timing) - timing.cellTimes.length) * timing.access;
  return Math.max(0, Math.floor(clocks / timing.scan) - DEADLINE_LEAD);
}

/** The fewest clocks from the start of a cell upstream to its start here. */
export function fastestTransit({ cellTime, access }: Timing, { cut_through: cutsThrough }: ChipValues): number {
  return cutsThrough ? CUT_THROUGH : HEAD_CROSSING + cellTime + 1 + access;
}
