// Runs in the report's page.
import { resultsCsv } from '../../simulator/report/csv.js';
import { Elements } from '../../simulator/report/elements.js';
import { ExperimentSection } from '../../simulator/report/page.js';
import type { Results } from '../../simulator/run/results.js';

const json = document.getElementById('results')!.textContent;
const { experiments } = JSON.parse(json) as Results;
const elements = new Elements(document);

experiments.forEach((result, index) => {
  const place = document.getElementById(`experiment${index}`)!;
  place.querySelector('pre')!.replaceWith(new ExperimentSection(document).show({ result }, place.clientWidth).element);
});

function saveButton(name: string, text: () => string): HTMLElement {
  return elements.button(`Save ${name}`, () => {
    const link = elements.make('a');
    link.download = name;
    link.href = URL.createObjectURL(new Blob([text()]));
    link.click();
  });
}

const buttons = [saveButton('results.csv', () => resultsCsv(experiments)), saveButton('results.json', () => json)];
document.querySelector('header')!.append(elements.make('div', 'controls', ...buttons));
