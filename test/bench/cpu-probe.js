// Loaded into the language server by the editor benchmark. It notes the CPU time used when each message goes out.
const used = () => Object.values(process.cpuUsage()).reduce((user, system) => user + system) / 1000;
const marks = {};
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (chunk, ...rest) => {
  const head = String(chunk.slice(0, 80));
  if (head.startsWith('{')) marks[head.includes('publishDiagnostics') ? 'findings' : 'answer'] = used();
  return write(chunk, ...rest);
};
process.on('message', () => process.send({ ...marks, now: used() }));
