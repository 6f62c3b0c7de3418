/** The thesis's switch, called Lab: 400 Mbps and 53 B. `body` goes into the chip, and `more` into the switch. */
export const chip = (body = '', more = '', ports = 4, rate = '400 Mbps') =>
  `switch Lab {\n  ports = ${ports}\n  rate = ${rate}\n  cell = 53 B\n  fabric = credit_chip { ${body} }\n  ${more}\n}\n`;

/** What a link carries between its delimiters, and one clock in seconds. */
export const CAPACITY = (400e6 * 53) / 54;
export const CLOCK = 20e-9;

/** The groups G[i], each from its own input to output 0. */
export const weighted = (weights, more = '') =>
  weights
    .map((weight, index) => `group G[${index}] { from = ${index}; to = 0; sla = { weight = ${weight} }; ${more} }`)
    .join('\n');
