import type { Instance } from '../../simulator/description/instance.js';
import { locateTemplate } from '../evaluation/part-builder.js';
import type { EvaluationRecord } from '../evaluation/record.js';
import type { Template } from '../evaluation/scope.js';
import { locate, type Location } from '../syntax/source-file.js';
import { Owners, targetsIn } from './panel.js';
import type { Drawn } from './picture.js';

/** The text behind one thing in a picture. */
export interface Source<Place = Location> {
  key: string;
  /** Where a click leads. */
  declaration: Place;
  /** Where the cursor lights it: the declarations of its parts, and the properties that name them. */
  extents: Place[];
}

export function sourcesOf(record: EvaluationRecord, { panel, root }: Drawn): Source[] {
  const parts = new Map(root.tree().map((instance) => [instance.path, instance]));
  const templateOf = ({ part }: Instance): Template => record.origins.get(part)!.template;
  const declarationOf = (part: Instance): Location =>
    templateOf(part).defaultKind && part.parent ? declarationOf(part.parent) : locateTemplate(templateOf(part));
  const sources = new Map<string, Source>();
  for (const { key, paths } of [panel, ...targetsIn(panel)]) {
    // The key of something without a part of its own begins with the path of one in it or around it.
    const part = parts.get(paths[0]) ?? parts.get(key.split(' ')[0]) ?? root;
    sources.set(key, { key, declaration: declarationOf(part), extents: [] });
  }

  const owners = new Owners(panel);
  const seen = new Set<string>();
  for (const [path, part] of parts) {
    const template = templateOf(part);
    const property = part.parent && path.slice(part.parent.path.length + 1).replace(/\[.*/, '');
    const use = property && record.sources.at(part.parent!.part.sources[property] ?? Infinity)?.statement;
    const { key, extents } = sources.get(owners.of(path).target.key)!;
    for (const node of [template.defaultKind ? undefined : template.node, use]) {
      if (!node) continue;
      const place = locate(node);
      const id = `${key} ${place.file.path} ${place.span.start}`;
      if (!seen.has(id)) extents.push(place);
      seen.add(id);
    }
  }
  return [...sources.values()];
}
