import { ResultsPage } from '../../simulator/report/page.js';
import { connect } from './connect.js';
import type { ResultsState } from './state.js';

connect<ResultsState>((main, { experiments, focus }) => {
  const page = new ResultsPage(document, Math.min(720, Math.max(360, main.clientWidth)));
  const sections = experiments.map((experiment) => page.section(experiment));
  main.replaceChildren(...sections);
  sections[experiments.findIndex(({ name }) => name === focus)]?.scrollIntoView();
});
