import { isPart, type Part, type Value } from './design.js';
import type { AnyKind, Role } from './kind.js';
import type { Properties, Values } from './property.js';
import { DIMENSIONS, sameExponents, type Amount, type Dimension } from './units.js';

export type KindLookup = (role: string, name: string) => AnyKind;

/** A `Part` in its place: it knows its kind, the part around it and the parts inside it. */
export class Instance<V = unknown, Model = unknown> {
  readonly kind: AnyKind;
  /** Properties that hold parts hold their instances here. */
  readonly values: V;
  readonly members: Instance[];
  /** The parts in its properties, then its members. */
  readonly children: Instance[] = [];
  private built?: Model;

  constructor(
    readonly part: Part,
    lookup: KindLookup,
    readonly parent?: Instance,
  ) {
    this.kind = lookup(part.role, part.kind);
    const adopt = (child: Part): Instance => {
      const instance = new Instance(child, lookup, this);
      this.children.push(instance);
      return instance;
    };
    const place = (value: Value): unknown =>
      Array.isArray(value) ? value.map(place) : isPart(value) ? adopt(value) : value;
    const values: Record<string, unknown> = {};
    for (const name in part.values) values[name] = place(part.values[name]);
    this.values = values as V;
    this.members = part.members.map(adopt);
  }

  get path(): string {
    return this.part.path;
  }

  /** What messages call it. */
  get title(): string {
    return this.part.name ?? this.path;
  }

  get model(): Model {
    return (this.built ??= this.kind.model(this as Instance<Values<Properties>>) as Model);
  }

  /** Whether the design gives the property, rather than leaving it to its default. */
  gives(property: keyof V & string): boolean {
    return property in this.part.sources;
  }

  is<Other>(role: Role<Other>): this is Instance<unknown, Other> {
    return this.kind.role === (role as Role);
  }

  /** The model of the nearest part of that role, this one included. */
  enclosing<Other>(role: Role<Other>): Other | undefined {
    return this.kind.role === role ? (this.model as unknown as Other) : this.parent?.enclosing(role);
  }

  /** This part and all inside it, outermost first. */
  tree(found: Instance[] = []): Instance[] {
    found.push(this);
    for (const child of this.children) child.tree(found);
    return found;
  }

  /** Converts counts such as `slots` through this part or one around it. Undefined if none can. */
  convert(amount: Amount, to: Dimension): number | undefined {
    const fits = (dimension: Dimension): boolean => sameExponents(DIMENSIONS[dimension], DIMENSIONS[to]);
    if (fits(amount.dimension)) return amount.value;
    const from = this.worthOf(amount.dimension) ?? { value: 1, dimension: amount.dimension };
    if (fits(from.dimension)) return amount.value * from.value;
    const target = this.worthOf(to);
    return target?.dimension === from.dimension ? (amount.value * from.value) / target.value : undefined;
  }

  private worthOf(dimension: Dimension): Amount | undefined {
    return this.kind.worth?.(this)[dimension] ?? this.parent?.worthOf(dimension);
  }
}
