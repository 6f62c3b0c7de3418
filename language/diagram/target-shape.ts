import { escapeXml, painted, tag, type Paint, type Point } from './markup.js';
import type { Target } from './panel.js';

const MOST_TOOLTIP_MARKS = 8;

/** The short lines that say what is wrong with it. */
export function notesOf({ marks, bottleneck }: Target): { text: string; paint: Paint }[] {
  const rules = new Map(marks.map((mark) => [mark.rule, mark.severity]));
  return [
    ...(bottleneck ? [{ text: '◆ bottleneck', paint: 'bottleneck' as const }] : []),
    ...[...rules].map(([rule, paint]) => ({ text: `${paint === 'error' ? '✗' : '▲'} ${rule}`, paint })),
  ];
}

/** Wraps the markup of a target, with its tooltip and what a view needs to make it respond. */
export function targetGroup(className: string, target: Target, name: string, contents: string): string {
  const { key, paths, marks, readings = [], bottleneck } = target;
  const tooltip = [
    ...(bottleneck ? [`The bottleneck: ${bottleneck}.`] : []),
    ...readings.flatMap(({ hint }) => hint ?? []),
    ...marks.slice(0, MOST_TOOLTIP_MARKS).map(({ rule, message }) => `${rule}: ${message}`),
  ];
  return tag(
    'g',
    {
      class: className,
      'data-part': className === 'panel' ? undefined : paths.at(0),
      'data-key': key,
      'aria-label': name,
    },
    (tooltip.length > 0 ? tag('title', {}, escapeXml(tooltip.join('\n'))) : '') + contents,
  );
}

/** The button that opens or folds it. Only a view that can act on it makes it visible. */
export function toggle({ folded }: Target, name: string, { x, y }: Point): string {
  if (folded === undefined) return '';
  return tag(
    'g',
    {
      class: 'toggle',
      display: 'none',
      transform: `translate(${Math.round(x)} ${Math.round(y)})`,
      'aria-label': `${folded ? 'Open' : 'Fold'} ${name}`,
      'data-folded': String(folded),
    },
    painted('circle', 'box', { r: 7 }) + painted('path', 'line', { d: `M-4 0h8${folded ? 'M0 -4v8' : ''}` }),
  );
}
