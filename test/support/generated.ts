import fc from 'fast-check';
import { KINDS, kindsOf } from '../../simulator/catalogue.js';
import { isRequired } from '../../simulator/description/property.js';

const UNITS = { number: '', share: '', time: 's', size: 'bit', rate: 'bps', frequency: 'Hz', event_rate: 'pps' };
const TYPICAL = { number: 4, share: 0.5, time: 1e-7, size: 4096, rate: 2e9, frequency: 4e8, event_rate: 1e7 };
const PORT_PROPERTIES = ['from', 'to', 'port', 'sets'];

function quantity({ dimensions, whole, min = -Infinity, above = -Infinity, max = Infinity }, usual) {
  return fc
    .tuple(fc.constantFrom(...dimensions), fc.constantFrom(1, 0, 0.25, 0.5, 1.5, 2, 4))
    .map(([dimension, factor]) => {
      const base = (dimensions.length === 1 && typeof usual === 'number' && usual) || (TYPICAL[dimension] ?? 16);
      const scaled = base * factor > above ? base * factor : base;
      const value = Math.min(max, Math.max(min, whole ? Math.ceil(scaled) : scaled));
      return `${value} ${UNITS[dimension] ?? dimension}`.trim();
    });
}

function value(name, type, usual) {
  switch (type.form) {
    case 'quantity':
      return PORT_PROPERTIES.includes(name) ? fc.nat(1).map(String) : quantity(type, usual);
    case 'flag':
      return fc.boolean().map(String);
    case 'choice':
      return fc.constantFrom(...Object.keys(type.options));
    case 'list':
      return fc
        .array(value(name, type.item, usual?.[0]), { minLength: 1, maxLength: 2 })
        .map((items) => `[${items.join(', ')}]`);
    case 'part':
      return part(kindsOf(type.role));
    case 'reference':
      return fc.constant('G');
    default:
      return fc.constant('"text"');
  }
}

const namesFile = ({ type }) => (type.item ?? type).form === 'file';
const needsNoFile = (kind) => !Object.values(kind.properties).some((each) => namesFile(each) && isRequired(each));

/** A body for the kind with a few of its properties given. `fixed` are given as they are, or left out if undefined. */
function body(kind, fixed = {}, rarity = 5) {
  const lines = Object.entries(kind.properties).map(([name, property]) => {
    if (name in fixed) return fc.constant(fixed[name] === undefined ? undefined : `${name} = ${fixed[name]}`);
    if (namesFile(property)) return fc.constant(undefined);
    const line = value(name, property.type, property.default).map((text) => `${name} = ${text}`);
    return isRequired(property) ? line : fc.oneof({ arbitrary: fc.constant(undefined), weight: rarity - 1 }, line);
  });
  return fc.tuple(...lines).map((given) => given.filter(Boolean).join('; '));
}

export const part = (kinds) =>
  fc.oneof(
    ...kinds
      .filter(needsNoFile)
      .map((kind) => body(kind).map((text) => `${kind.role.single ? '' : `${kind.name} `}{ ${text} }`)),
  );

const named = (name) => KINDS.find((kind) => kind.name === name);

const traffic = (fixed) =>
  fc.constantFrom(0.3, 0.9).chain((load) =>
    fc.oneof(
      ...kindsOf(named('poisson').role)
        .filter(needsNoFile)
        .map((kind) =>
          body(kind, { load, rate: undefined, mix: undefined, ...fixed }, 7).map((text) => `${kind.name} { ${text} }`),
        ),
    ),
  );

/** Switches made from the catalogue itself, so that a new kind is covered without a new test. */
export const generatedSwitches = fc.constantFrom(2, 4, 4, 8).chain((ports) =>
  fc
    .tuple(
      body(named('switch'), { ports, rate: '10 Gbps', cell: '64 B' }, 4),
      fc.array(body(named('group'), { class: undefined }, 2), { maxLength: 3 }),
      traffic({ writes: undefined, class: undefined }),
    )
    .map(([properties, groups, source]) => {
      const members = groups.map((text, index) => `group G[${index}] { ${text} }`).join('\n');
      return `switch Lab {\n${properties}\n${members}\n}\nexperiment E on Lab { traffic T: ${source}; run = 300 slots }`;
    }),
);

/** Every other part that can be the subject of an experiment. */
export const generatedSubjects = fc
  .tuple(
    fc.oneof(
      ...KINDS.filter((kind) => kind.testbed && !kind.role.single).map((kind) =>
        body(kind).map((text) => `${kind.role.keyword} Alone: ${kind.name} { ${text} }`),
      ),
    ),
    traffic({ from: undefined, to: undefined, group: undefined }),
  )
  .map(([subject, source]) => {
    const items = subject.startsWith('manager') ? 'cells' : 'requests';
    return `${subject}\nexperiment E on Alone { traffic T: ${source}; run = 2000 ${items} }`;
  });
