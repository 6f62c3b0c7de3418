import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node.js';
import { median, printTable } from './harness.js';
import { longDesign } from './long-design.js';

const WARM_UP = 10;
const ROUNDS = 40;
const uri = 'untitled:long.switch';
const textDocument = { uri };

/** The built server with one open design, spoken to through the protocol. */
async function open(text) {
  const server = fork(fileURLToPath(new URL('../../dist/server.js', import.meta.url)), ['--stdio'], {
    execArgv: ['--import', new URL('cpu-probe.js', import.meta.url).href],
    stdio: ['pipe', 'pipe', 'inherit', 'ipc'],
  });
  const connection = createProtocolConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  let [version, onFindings] = [0, undefined];
  connection.onNotification('textDocument/publishDiagnostics', (news) => news.version === version && onFindings());
  connection.listen();
  const findings = () => new Promise((done) => (onFindings = done));
  await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'crosspoint', version, text },
  });
  await findings();
  return {
    /** Resolves when the findings of the new text have come. */
    replace(line, from, to, typed) {
      const range = { start: { line, character: from }, end: { line, character: to } };
      const changed = { textDocument: { uri, version: ++version }, contentChanges: [{ range, text: typed }] };
      connection.sendNotification('textDocument/didChange', changed);
      return findings();
    },
    ask: (feature, more) => connection.sendRequest(`textDocument/${feature}`, { textDocument, ...more }),
    /** From now until the server sends its last `answer` or `findings` of the action. */
    async milliseconds(until, action) {
      const used = async () => (server.send('cpu'), (await once(server, 'message'))[0]);
      const before = await used();
      await action();
      const after = await used();
      return { main: after[until].main - before.now.main, all: after[until].all - before.now.all };
    },
    close: () => server.kill(),
  };
}

async function measure(sites) {
  const lines = longDesign(sites).split('\n');
  const editor = await open(lines.join('\n'));
  const place = (pattern) => {
    const line = lines.findLastIndex((each) => each.includes(pattern));
    return [line, lines[line].indexOf(pattern) + pattern.length];
  };
  /** Types a letter, asks for completion at once as an editor does, and takes the letter back. */
  const completion = (pattern) => async () => {
    const [line, character] = place(pattern);
    let checked;
    const time = await editor.milliseconds('answer', async () => {
      checked = editor.replace(line, character, character, 'x');
      const { items } = await editor.ask('completion', { position: { line, character: character + 1 } });
      if (items.length === 0) throw new Error(`nothing is offered after ${pattern}`);
    });
    await checked;
    await editor.replace(line, character, character + 1, '');
    return time;
  };
  const [line, character] = place('sla = { guarantee = ');
  const whole = { start: { line: 0, character: 0 }, end: { line: lines.length, character: 0 } };
  // Always another digit than the last: text that has not changed gets no new findings.
  let digit = Number(lines[line][character]);
  const keystroke = () =>
    editor.milliseconds('findings', () =>
      editor.replace(line, character, character + 1, `${(digit = 1 + (digit % 8))}`),
    );
  const braceLine = lines.findIndex((each) => /^\s+group .*\}$/.test(each));
  const brace = lines[braceLine].length - 1;
  const cases = {
    'findings after a keystroke': [100, keystroke],
    'the same, below an unclosed brace': [
      100,
      async () => {
        await editor.replace(braceLine, brace, brace + 1, '');
        const time = await keystroke();
        await editor.replace(braceLine, brace, brace, '}');
        return time;
      },
    ],
    'completion of a property': [50, completion('sla = { gu')],
    'completion in traffic': [50, completion('bernoulli { lo')],
    'completion of a metric': [50, completion(`expect Site${sites - 1}.`)],
    'colours, hints, outline and folds': [
      '',
      () =>
        editor.milliseconds('answer', () =>
          Promise.all(
            ['semanticTokens/full', 'inlayHint', 'documentSymbol', 'foldingRange'].map((feature) =>
              editor.ask(feature, { range: whole }),
            ),
          ),
        ),
    ],
  };
  const rows = [];
  for (const [task, [target, action]] of Object.entries(cases)) {
    const times = [];
    for (let round = 0; round < WARM_UP + ROUNDS; round++) times.push(await action());
    const kept = times.slice(WARM_UP);
    const main = kept.map((time) => time.main).sort((left, right) => left - right);
    rows.push({
      switches: sites,
      task,
      target,
      median: median(main).toFixed(0),
      '90th percentile': main[0.9 * ROUNDS].toFixed(0),
      'median, all threads': median(kept.map(({ all }) => all)).toFixed(0),
    });
  }
  editor.close();
  return rows;
}

printTable(`The editor on 1,000 lines (ms of CPU time of the server's main thread, over ${ROUNDS} keystrokes)`, [
  ...(await measure(10)),
  ...(await measure(1)),
]);
