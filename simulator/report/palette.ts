/** Told apart on light and on dark backgrounds. Groups in diagrams and curves in plots take them in turn. */
const COLOURS = ['#3b82d9', '#e8871e', '#2f9e6e', '#a463d9', '#d9578f', '#1fa6b8', '#b09a20', '#9a6b4f'];

export function colourOf(index: number): string {
  return COLOURS[index % COLOURS.length];
}
