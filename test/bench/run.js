// Runs every benchmark, or those whose names are given: npm run bench -- islip
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const wanted = process.argv.slice(2);
console.log(`Node ${process.version} on ${cpus().length} x ${cpus()[0].model}`);
for (const name of readdirSync(new URL('.', import.meta.url)).filter((each) => each.endsWith('.bench.js'))) {
  if (wanted.length === 0 || wanted.includes(name.replace('.bench.js', ''))) await import(`./${name}`);
}
