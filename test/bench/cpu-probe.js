// Loaded into the language server by the editor benchmark. It notes the CPU time used when each message goes out.
import { existsSync, readFileSync } from 'node:fs';

const OWN_THREAD = '/proc/thread-self/schedstat';
const knowsThread = existsSync(OWN_THREAD);

/** In ms. The other threads compile and collect garbage beside the main one. Only Linux tells them apart. */
function used() {
  const { user, system } = process.cpuUsage();
  const all = (user + system) / 1e3;
  return { all, main: knowsThread ? parseInt(readFileSync(OWN_THREAD, 'utf8')) / 1e6 : all };
}

const marks = {};
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (chunk, ...rest) => {
  const head = String(chunk.slice(0, 80));
  if (head.startsWith('{')) marks[head.includes('publishDiagnostics') ? 'findings' : 'answer'] = used();
  return write(chunk, ...rest);
};
process.on('message', () => process.send({ ...marks, now: used() }));
