import type { Metric } from '../../../description/kind.js';
import { lossMetric } from '../shared-buffer/common.js';
import { BYPASS_NAMES } from './block/bypasses.js';
import { MEMORIES } from './block/memory-ports.js';
import { MEMORY_TITLES } from './plan.js';

export const LEVELS = { high: 'class 0', medium: 'the classes between the first and the last', low: 'the last class' };

const cells = (doc: string): Metric => ({ dimension: 'cells', doc, followsBacklog: true });
const count = (doc: string): Metric => ({ dimension: 'number', doc });
const share = (doc: string): Metric => ({ dimension: 'share', doc });

export const metrics: Record<string, Metric> = {
  loss: share("The share of the switch's cells that the shared buffer lost, for any of the next three causes."),
  full_loss: lossMetric('the buffer was full'),
  threshold_loss: lossMetric('their class was at its limit, or the free places were reserved'),
  overwrite_loss: lossMetric('a damaged block gave their place to another cell'),
  occupancy: cells('The mean cells in the buffer at the end of a slot.'),
  pool_occupancy: cells('Those of them that wait for a credit.'),
  queue_occupancy: cells('Those of them that are in the ready queues.'),
  peak: cells('The most cells that the buffer held.'),
  arrival_wait: { dimension: 'cycles', doc: 'The mean wait of a cell for the cell pipeline.', followsBacklog: true },
  arrival_wait_max: { dimension: 'cycles', doc: 'The longest such wait.', followsBacklog: true },
  ...Object.fromEntries(
    Object.entries(LEVELS).flatMap(([level, classes]): [string, Metric][] => [
      [`${level}_throughput`, share(`The copies of ${classes} that left, as a share of the capacity.`)],
      [
        `${level}_delay`,
        { dimension: 'time', doc: `The mean wait of ${classes} until it left.`, followsBacklog: true },
      ],
      [`${level}_loss`, share(`The share of ${classes} that the buffer or an ingress refused.`)],
    ]),
  ),
  largest_credit_share: share('In merged groups: the greatest share of the cells of one group that one ingress sent.'),
  utilization: share('The share of the cycles in which the cell pipeline started an arrival or a departure.'),
  credit_utilization: share('The share of the cycles in which the credit pipeline started a credit.'),
  ...Object.fromEntries(
    MEMORIES.map((name) => [`${name}_utilization`, share(`The share of the ports of ${MEMORY_TITLES[name]} in use.`)]),
  ),
  mismatches: count(
    'In the whole run: the events that the pipelines and the atomic model answered differently, and the queues that differ at its end.',
  ),
  first_mismatch: { dimension: 'time', doc: 'When they first answered differently.' },
  stranded_cells: count(
    "At the end: the cells that have their credits and are in no list, that have missed one, or that wait for each other's.",
  ),
  false_departures: count('In the whole run: the departures from a place that held no cell for that output.'),
  lost_credits: count('In the whole run: the credits given to a cell or table entry that had one.'),
  ...Object.fromEntries(
    BYPASS_NAMES.map((name) => [`${name}_uses`, count(`How often \`${name}\` was called for, after the warm-up.`)]),
  ),
};

export const curves = {
  credit_shares: { doc: 'In merged groups: the share of their cells that came from each ingress.' },
};
