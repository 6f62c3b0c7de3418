import type { Instance } from '../description/instance.js';
import { DIMENSIONS } from '../description/units.js';
import { labelsOf } from './labels.js';

export interface FigureValue {
  value: number;
  unit: string;
}

/** The figures of one part that apply and are finite. */
export function ownFigures(instance: Instance): [string, FigureValue][] {
  return Object.entries(instance.kind.figures ?? {}).flatMap(([name, figure]): [string, FigureValue][] => {
    const value = figure.value(instance);
    return value !== undefined && Number.isFinite(value)
      ? [[name, { value, unit: DIMENSIONS[figure.dimension].unit }]]
      : [];
  });
}

/**
 * The figures of well-formed parts and of all inside them, by "label.figure". A named part with several uses
 * has them under each path, and under its name too where the uses agree.
 */
export function figuresOf(roots: readonly Instance[]): Record<string, FigureValue> {
  const instances = roots.flatMap((root) => root.tree()).filter((instance) => instance.kind.figures);
  const figures: Record<string, FigureValue> = {};
  const disputed = new Set<string>();
  for (const [instance, label] of labelsOf(instances)) {
    for (const [name, figure] of ownFigures(instance)) {
      figures[`${label}.${name}`] = figure;
      if (label === instance.title) continue;
      const byName = `${instance.title}.${name}`;
      if ((figures[byName] ?? figure).value !== figure.value) disputed.add(byName);
      figures[byName] = figure;
    }
  }
  for (const key of disputed) delete figures[key];
  return figures;
}
