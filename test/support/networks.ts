/** A switch called Chip. At 1 Gbps a cell of 125 B takes 1 us, so times in us are slots. */
export const chip = (more = 'fabric = output_queued', ports = 4, rate = '1 Gbps', name = 'Chip') =>
  `switch ${name} { ports = ${ports}; rate = ${rate}; cell = 125 B; ${more} }\n`;

/** A network called Net: Chips in a row, joined at port 0. `link` goes into each Trunk, and `more` into the network. */
export const chain = (nodes, link, more) => `network Net {
  for i in 0..${nodes - 1} { node Hop[i] { switch = Chip } }
  for i in 0..${nodes - 2} { link Trunk[i] { from = Hop[i].egress[0]; to = Hop[i + 1].ingress[0]; ${link} } }
  ${more}
}\n`;

/** `from` and `to` are [hop, port]. */
export const circuit = (name, [first, input], [last, output], more = '') =>
  `circuit ${name} { from = Hop[${first}].ingress[${input}]; to = Hop[${last}].egress[${output}]; ${more} }\n`;

/** Chips in a circle, each with a circuit that goes two links on. */
export const ring = (link) => `network Net {
  for i in 0..2 {
    node Hop[i] { switch = Chip }
    link Trunk[i] { from = Hop[i].egress[0]; to = Hop[mod(i + 1, 3)].ingress[0]; ${link} }
    circuit Round[i] { from = Hop[i].ingress[1]; to = Hop[mod(i + 2, 3)].egress[1] }
  }
}\n`;

export const run = (traffic = 'constant { load = 1 }', slots = 3000, more = '') =>
  `experiment Trial on Net {\n  traffic Load: ${traffic}\n  run = ${slots} slots\n  ${more}\n}\n`;
