import { connect, elements, main, send, toolbar } from './connect.js';
import type { DiagramAction, DiagramState } from './state.js';
import { Viewport, ZOOM_STEP } from './viewport.js';

const act = send<DiagramAction>;
const viewport = new Viewport(main);
const choice = elements.select('Numbers shown', () => act({ choose: choice.selectedIndex }));
let shown: DiagramState | undefined;
/** The block that was opened and then zoomed to. Folding it shows the whole again. */
let enlarged: string | undefined;

toolbar.append(
  elements.button('−', () => viewport.zoom(1 / ZOOM_STEP), 'Zoom out'),
  elements.button('+', () => viewport.zoom(ZOOM_STEP), 'Zoom in'),
  elements.button('Fit', () => viewport.fit()),
  choice,
  elements.make('span', 'gap'),
  elements.button('Export SVG', () => act({ export: 'svg' })),
);

const keyOf = (element: Element | null): string | undefined => element?.closest<SVGElement>('[data-key]')?.dataset.key;
const targets = (): SVGElement[] => [...main.querySelectorAll<SVGElement>('[data-key]')];

function activate(target: Element): void {
  const key = keyOf(target);
  if (key !== undefined) act(target.closest('.toggle') ? { toggle: key } : { reveal: key });
}

main.addEventListener('click', ({ target }) => activate(target as Element));
main.addEventListener('keydown', ({ key, target }) => (key === 'Enter' || key === ' ') && activate(target as Element));

function draw({ svg, design }: DiagramState): void {
  const toggled = document.activeElement?.matches('.toggle') ? keyOf(document.activeElement) : undefined;
  if (!svg) return main.replaceChildren();
  const drawing = new DOMParser().parseFromString(svg, 'image/svg+xml').querySelector('svg')!;
  drawing.setAttribute('role', 'group');
  for (const control of drawing.querySelectorAll('[data-key], .toggle')) {
    control.setAttribute('tabindex', '0');
    control.setAttribute('role', control.matches('.toggle') ? 'button' : 'link');
  }
  viewport.show(drawing, design !== shown?.design || (toggled !== undefined && toggled === enlarged));
  const same = targets().find(({ dataset }) => dataset.key === toggled);
  const toggle = same?.querySelector<SVGElement>(':scope > .toggle');
  toggle?.focus({ preventScroll: true });
  if (toggle) enlarged = toggle.dataset.folded === 'false' && viewport.closeIn(same!) ? toggled : undefined;
}

connect<DiagramState>((state) => {
  const { svg, design, lit, choices, chosen } = state;
  if (svg !== shown?.svg || design !== shown.design) draw(state);
  for (const target of targets()) target.classList.toggle('lit', lit.includes(target.dataset.key!));
  const first = main.querySelector('.lit');
  if (first && String(lit) !== String(shown?.lit)) viewport.bringIn(first);
  elements.offer(choice, choices);
  choice.selectedIndex = chosen;
  choice.hidden = choices.length < 2;
  shown = state;
});
