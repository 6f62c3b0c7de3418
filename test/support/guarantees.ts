import { expectWithin, lab } from './designs.js';

export const hsa = (body = '', speedup = 2) => `crossbar { speedup = ${speedup}; scheduler = hsa { ${body} } }`;

export const group = (name, from, to, sla = '', more = '') =>
  `group ${name} { from = ${from}; to = ${to}${sla && `; sla = { ${sla} }`}${more && `; ${more}`} }\n`;

export const sold = (name, from, to, gbps) => group(name, from, to, `guarantee = ${gbps} Gbps`);

export const withRates = (design, rates) => design.replace('rate = 10 Gbps', `rate = [${rates}]`);

/** Three ingresses that are sold 8, 1 and 1 Gbps of port 3. */
export const threeCustomers = (fabric, more = '', first = 8) =>
  lab(4, fabric, sold('A', 0, 3, first) + sold('B', 1, 3, 1) + sold('C', 2, 3, 1) + more);

/** `gbps` has the expected rate of each group. */
export function expectRates(result, gbps, tolerance = 0.01) {
  for (const [name, rate] of Object.entries(gbps)) expectWithin(result.value(`${name}.rate`), rate * 1e9, tolerance);
}
