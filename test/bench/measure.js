// Runs one design in a process of its own, and prints its CPU time, elapsed time, peak memory and first point as JSON.
import { readFileSync } from 'node:fs';
import { check, simulate } from '../../dist/library.js';

const text = readFileSync(0, 'utf8');
await check({ text: '' });
const [before, started] = [process.cpuUsage(), performance.now()];
const result = await (process.argv[2] === 'check' ? check : simulate)({ text });
const seconds = process.cpuUsage(before).user / 1e6;
const elapsed = (performance.now() - started) / 1e3;
const point = result.experiments?.[0].points[0];
const metrics = Object.fromEntries(Object.entries(point?.metrics ?? {}).slice(0, 50));
console.log(
  JSON.stringify({ seconds, elapsed, megabytes: process.resourceUsage().maxRSS / 1024, metrics, run: point?.run }),
);
