import { ExperimentSection } from '../../simulator/report/page.js';
import { connect, elements, main, send, toolbar } from './connect.js';
import type { ResultsAction, ResultsState } from './state.js';

/** The padding, and room for a scroll bar. */
const MARGINS = 48;

const act = send<ResultsAction>;
const sections = new Map<string, { section: ExperimentSection; drawn?: string }>();
let shown: ResultsState | undefined;

const run = elements.button('', () => act({ command: shown?.running ? 'cancel' : 'run' }));
const pin = elements.button('Pin', () => act({ command: 'pin' }), 'Pin this run, to compare later ones with it');
const unpin = elements.button('Unpin', () => act({ command: 'unpin' }));
const edit = elements.button('Show edit', () => act({ command: 'showEdit' }));
const exports = (['csv', 'json', 'html'] as const).map((format) =>
  elements.button(format.toUpperCase(), () => act({ export: format }), `Export ${format.toUpperCase()}`),
);
const hint = elements.make('span', 'aside', 'Edit and run again to compare.');
toolbar.append(run, pin, unpin, edit, hint, elements.make('span', 'exports', 'Export ', ...exports));

function render(state: ResultsState): void {
  const { design, experiments, focus, running, pinned } = state;
  if (design !== shown?.design) sections.clear();
  run.textContent = running ? 'Stop' : 'Run again';
  unpin.hidden = edit.hidden = !pinned;
  hint.hidden = !pinned || running || experiments.some((view) => view.pinned);
  for (const button of [pin, ...exports]) button.disabled = experiments.every(({ unfinished }) => unfinished);
  const width = main.offsetWidth - MARGINS;
  const wanted = experiments.map((view) => {
    const experiment = view.result.name;
    const entry = sections.get(experiment) ?? {
      section: new ExperimentSection(document, (point, window) => act({ timeline: { experiment, point, window } })),
    };
    sections.set(experiment, entry);
    if (entry.drawn !== `${view.revision} ${width}`) entry.section.show(view, width);
    entry.drawn = `${view.revision} ${width}`;
    return entry.section.element;
  });
  if (wanted.length !== main.children.length || wanted.some((element, index) => element !== main.children[index]))
    main.replaceChildren(...wanted);
  if (focus && focus.run !== shown?.focus?.run) sections.get(focus.experiment)?.section.element.scrollIntoView();
  shown = state;
}

connect(render);
new ResizeObserver(() => shown && render(shown)).observe(document.body);
