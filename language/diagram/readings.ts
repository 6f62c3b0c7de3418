import { labelsOf } from '../../simulator/check/labels.js';
import { sum } from '../../simulator/description/compare.js';
import { formatQuantity } from '../../simulator/description/format.js';
import type { Instance } from '../../simulator/description/instance.js';
import { dimensionOfUnit } from '../../simulator/description/units.js';
import { formatMetric } from '../../simulator/report/metric-text.js';
import type { MetricResult } from '../../simulator/run/results.js';
import { allBlocks, allWires, Owners, type Panel, type Reading } from './panel.js';
import type { Measurement } from './picture.js';

const HEADLINE = ['throughput', 'request_rate', 'delay', 'loss'];

const short = ({ value, unit }: MetricResult): string => formatQuantity(value!, dimensionOfUnit(unit), 3);
const rate = (value: number): Reading => ({ text: formatQuantity(value, 'rate', 3) });

/** Writes what a run measured on the drawing of its subject. */
export function addReadings(
  panel: Panel,
  root: Instance,
  { metrics, bottleneck, unstable }: Measurement['result'],
): void {
  const parts = new Map([...labelsOf(root.tree())].map(([part, label]) => [part.path, { part, label }]));
  const measured = (path: string, name: string): MetricResult | undefined => {
    const metric = metrics[`${parts.get(path)?.label}.${name}`] as MetricResult | undefined;
    return metric?.value === null ? undefined : metric;
  };
  const reading = (path: string | undefined, name: string): Reading[] => {
    const metric = path === undefined ? undefined : measured(path, name);
    if (!metric) return [];
    const { part, label } = parts.get(path!)!;
    const words = `${name.replace('_', ' ')} ${short(metric)}${metric.settled === false ? ', not settled' : ''}`;
    return [
      {
        text: metric.events === 0 ? `no ${name} seen` : words,
        hint: `${label}.${name} = ${formatMetric(metric)}. ${part.kind.metrics![name].doc}`,
        gauge: name === 'utilization' ? metric.value! : undefined,
        bad: name === 'loss' && metric.value! > 0,
      },
    ];
  };
  const load = (path?: string): Reading[] => [...reading(path, 'utilization'), ...reading(path, 'loss')];
  const highest = (paths: string[], name: string, above = -1): Reading[] => {
    const valueAt = (path: string): number => measured(path, name)?.value ?? -1;
    const top = paths.filter((path) => valueAt(path) > above).sort((left, right) => valueAt(right) - valueAt(left));
    const prefix = paths.length > 1 ? 'highest ' : '';
    return reading(top.at(0), name).map((each) => ({ ...each, text: prefix + each.text }));
  };

  panel.readings = [
    ...HEADLINE.flatMap((name) => reading(root.path, name)),
    ...(unstable ? [{ text: 'unstable' }] : []),
  ];
  for (const block of allBlocks(panel)) {
    // A port stands in for the findings of a stage that is not drawn, but not for its numbers.
    if (block.shape !== 'port') block.readings = load(block.paths.at(0));
    for (const row of block.queues ?? []) {
      const rates = row.paths.flatMap((path) => measured(path, 'rate')?.value ?? []);
      if (rates.length > 0) row.readings = [{ text: `got ${rate(sum(rates)).text}` }];
    }
  }
  for (const wire of allWires(panel)) {
    const share = wire.carries && measured(wire.carries.path, wire.carries.metric);
    wire.readings = share
      ? [rate(share.value! * wire.carries!.of)]
      : [
          ...highest(wire.paths, 'utilization'),
          ...highest(wire.paths, 'credit_stalls', 0),
          ...highest(wire.paths, 'loss'),
        ];
  }
  if (!bottleneck) return;
  const path = [...parts].find(([, { label }]) => label === bottleneck.part)?.[0] ?? bottleneck.part;
  const { target, block } = new Owners(panel).of(path);
  (block ?? target).bottleneck = bottleneck.reason;
  panel.bottleneck = bottleneck.reason;
}
