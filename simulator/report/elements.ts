import { formatNumber } from '../description/format.js';
import type { Table, TableCell } from './tables.js';

const MOST_ROWS = 500;

export type Child = Node | string | undefined | false;

/** A drawing with what its colours mean. */
export interface Chart {
  svg: Element;
  legend?: { label: string; colour?: string; glyph: string }[];
  caption: string;
}

export function present<T>(items: readonly (T | undefined | false)[]): T[] {
  return items.filter((item): item is T => item !== undefined && item !== false);
}

/** Builds pages from DOM nodes, never from markup, so that users' text stays text. */
export class Elements {
  constructor(readonly document: Document) {}

  make<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    className = '',
    ...children: Child[]
  ): HTMLElementTagNameMap[Tag] {
    const element = this.document.createElement(tag);
    if (className) element.className = className;
    element.append(...present(children));
    return element;
  }

  shape(tag: string, attributes: Record<string, string | number>, ...children: Child[]): SVGElement {
    const element = this.document.createElementNS('http://www.w3.org/2000/svg', tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    element.append(...present(children));
    return element;
  }

  button(text: string, onClick: () => void, label?: string): HTMLButtonElement {
    const button = this.make('button', '', text);
    if (label) button.setAttribute('aria-label', (button.title = label));
    button.addEventListener('click', onClick);
    return button;
  }

  input(type: string, label: string, onChange: () => void): HTMLInputElement {
    const input = this.make('input');
    input.type = type;
    input.setAttribute('aria-label', label);
    input.addEventListener(type === 'range' ? 'input' : 'change', onChange);
    return input;
  }

  select(label: string, onChange: () => void): HTMLSelectElement {
    const select = this.make('select');
    select.setAttribute('aria-label', label);
    select.addEventListener('change', onChange);
    return select;
  }

  /** Keeps the choice if it is still there, and leaves an open list alone if nothing is new. Returns its index. */
  offer(select: HTMLSelectElement, options: readonly string[]): number {
    const old = [...select.children].map(({ textContent }) => textContent);
    const chosen = Math.max(0, options.indexOf(old[select.selectedIndex]));
    if (old.length !== options.length || old.some((text, index) => text !== options[index])) {
      select.replaceChildren(...options.map((option) => this.make('option', '', option)));
      select.selectedIndex = chosen;
    }
    return chosen;
  }

  chart({ svg, legend = [], caption }: Chart): HTMLElement {
    const keys = legend.map(({ label, colour, glyph }) => {
      const swatch = this.make('span', '', glyph);
      if (colour) swatch.style.color = colour;
      return this.make('span', 'key', swatch, ` ${label}`);
    });
    const parts = [svg, keys.length > 0 && this.make('div', 'legend', ...keys)];
    return this.make('figure', '', ...parts, this.make('figcaption', 'aside', caption));
  }

  table({ head, rows }: Table): HTMLElement | undefined {
    if (rows.length === 0) return undefined;
    const row = (tag: 'th' | 'td', cells: TableCell[]): HTMLElement =>
      this.make(
        'tr',
        '',
        ...cells.map(({ text, aside, hint, outcome }) => {
          const cell = this.make(tag, outcome, text, ...(aside ? [' ', this.make('span', 'aside', aside)] : []));
          if (hint) cell.title = hint;
          return cell;
        }),
      );
    const body = this.make('tbody', '', ...rows.slice(0, MOST_ROWS).map((cells) => row('td', cells)));
    return this.make(
      'div',
      'table',
      this.make('table', '', this.make('thead', '', row('th', head)), body),
      rows.length > MOST_ROWS && this.make('p', 'aside', `and ${formatNumber(rows.length - MOST_ROWS)} more rows`),
    );
  }
}
