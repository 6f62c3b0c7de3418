export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/**
 * The colours of a light theme, written as attributes so that every SVG viewer shows them.
 * Each element also has a class, by which the editor's style sheet gives it the colours of the theme in use.
 */
export const PAINT = {
  paper: { fill: '#ffffff' },
  frame: { fill: 'none', stroke: '#d0d7de' },
  box: { fill: '#f6f8fa', stroke: '#57606a' },
  hollow: { fill: '#ffffff', stroke: '#57606a' },
  ink: { fill: '#1f2328' },
  muted: { fill: '#59636e' },
  line: { fill: 'none', stroke: '#57606a' },
  error: { fill: '#cf222e' },
  warning: { fill: '#9a6700' },
  reading: { fill: '#0969da' },
  bottleneck: { fill: '#8250df' },
  'bottleneck-line': { fill: 'none', stroke: '#8250df' },
  'error-line': { fill: 'none', stroke: '#cf222e' },
  'warning-line': { fill: 'none', stroke: '#bf8700' },
} as const;

export type Paint = keyof typeof PAINT;
type Attributes = Record<string, string | number | undefined>;

export function escapeXml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/(?![\n\t])\p{Cc}/gu, '');
}

/** `content` is markup. */
export function tag(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined
      ? []
      : ` ${key}="${typeof value === 'number' ? Math.round(value * 10) / 10 : escapeXml(value)}"`,
  );
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

export function painted(name: string, paint: Paint, attributes: Attributes, content = ''): string {
  return tag(name, { class: paint, ...PAINT[paint], ...attributes }, content);
}

export interface Font {
  size: number;
  bold?: boolean;
}

export function label(
  text: string,
  { x, y }: Point,
  { size, bold }: Font,
  paint: Paint,
  anchor?: 'middle' | 'end',
): string {
  return painted(
    'text',
    paint,
    { x, y, 'font-size': size, 'font-weight': bold ? 600 : undefined, 'text-anchor': anchor },
    escapeXml(text),
  );
}

/** There is no browser to measure with, so this errs on the wide side of common sans-serif fonts. */
export function textWidth(text: string, { size, bold }: Font): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijlft.,:;' [\]()]/.test(character)) ems += 0.34;
    else if (/[mwMW%→…◆▲✗\u2e80-\uffff]/.test(character)) ems += 0.98;
    else ems += /[A-Z×]/.test(character) ? 0.72 : 0.6;
  }
  return ems * size * (bold ? 1.08 : 1);
}
