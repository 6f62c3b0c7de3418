/** Layers of equal area that cover e^-x (Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables"). */
export const LAYERS = 256;
/** Where the tail begins: the one value at which that many layers end at the top of the curve. */
export const TAIL_START = 7.69711747013105;

/** The width of each layer, from the bottom up. That of the lowest is stretched to stand for the tail too. */
export const LAYER_WIDTHS = new Float64Array(LAYERS + 1);
LAYER_WIDTHS.set([TAIL_START + 1, TAIL_START]);

const area = (TAIL_START + 1) * Math.exp(-TAIL_START);
for (let layer = 1; layer < LAYERS - 1; layer++) {
  LAYER_WIDTHS[layer + 1] = -Math.log(Math.exp(-LAYER_WIDTHS[layer]) + area / LAYER_WIDTHS[layer]);
}

/** The height of the floor of each layer but the lowest. */
export const LAYER_FLOORS = LAYER_WIDTHS.map((width) => Math.exp(-width));
