import type { Instance } from '../description/instance.js';

/** What results call each part: its name if it has one that no other of these parts has, or else its path. */
export function labelsOf(instances: readonly Instance[]): Map<Instance, string> {
  const uses = new Map<string | undefined, number>();
  for (const { part } of instances) uses.set(part.name, (uses.get(part.name) ?? 0) + 1);
  return new Map(
    instances.map((instance) => {
      const { name } = instance.part;
      return [instance, name !== undefined && uses.get(name) === 1 ? name : instance.path];
    }),
  );
}
