import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import { median, printTable } from './harness.js';

const [MOST_LAYOUT_MS, MOST_FIRST_POINTS_MS] = [300, 1000];
const ROUNDS = 3;

// The library draws and runs from text. These are the steps after the check, which the editor has already made.
const steps = '.cache/views-steps.mjs';
const exported = {
  analyse: 'files/inputs',
  jobsOf: 'check/jobs',
  pictureOf: 'diagram/picture',
  renderSvg: 'diagram/svg',
};
const contents = Object.entries(exported).map(([name, file]) => `export { ${name} } from './${file}.js';`);
await build({
  stdin: { contents: contents.join('\n'), resolveDir: 'language' },
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  outfile: steps,
});
const { analyse, jobsOf, pictureOf, renderSvg } = await import(pathToFileURL(steps));

/** Of all threads, so it is no less than the wait on an idle machine. */
async function cpuMilliseconds(action) {
  const before = process.cpuUsage();
  await action();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** From starting the thread, as the editor does, to the first message with something to plot. */
async function firstPoints(jobs) {
  let worker;
  const milliseconds = await cpuMilliseconds(
    () =>
      new Promise((resolve, reject) => {
        worker = new Worker('./dist/simulation-worker.js', { workerData: jobs }).on('error', reject);
        worker.on('message', ({ partial }) => (partial?.finished || partial?.history.times.length > 1) && resolve());
      }),
  );
  await worker.terminate();
  return milliseconds;
}

const names = readdirSync('examples', { recursive: true }).filter((name) => name.endsWith('.switch'));
const analyses = names.map((name) => analyse([join('examples', name)])[0]);
const draw = (analysis) => renderSvg(pictureOf(analysis));
for (const analysis of analyses) await draw(analysis);

const rows = [];
for (const [index, analysis] of analyses.entries()) {
  const layouts = [];
  for (let round = 0; round < ROUNDS; round++) layouts.push(await cpuMilliseconds(() => draw(analysis)));
  const jobs = jobsOf([analysis]);
  const [layout, first] = [median(layouts), jobs.length > 0 ? await firstPoints(jobs) : 0];
  const within = layout < MOST_LAYOUT_MS && first < MOST_FIRST_POINTS_MS;
  if (!within) process.exitCode = 1;
  rows.push({
    example: names[index],
    'diagram, ms': layout.toFixed(0),
    'first points, ms': jobs.length > 0 ? first.toFixed(0) : '–',
    'within limits': within ? 'yes' : 'NO',
  });
}
printTable(`The views, in CPU time (limits: ${MOST_LAYOUT_MS} ms warm, and ${MOST_FIRST_POINTS_MS} ms)`, rows);
