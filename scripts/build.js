// Generates the parser and bundles everything into dist/, which then needs no node_modules.
import { execSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { writeTypes } from './types.js';

execSync('node node_modules/langium-cli/bin/langium.js generate --mode=production', {
  stdio: ['ignore', 'ignore', 'inherit'],
});
rmSync('dist', { recursive: true, force: true });

const common = { bundle: true, minify: true, metafile: true, logLevel: 'warning' };
const onNode = { ...common, platform: 'node', target: 'node20' };

const results = await Promise.all([
  build({
    ...onNode,
    entryPoints: {
      crosspoint: 'cli/main.ts',
      library: 'language/library.ts',
      server: 'language/editor/server.ts',
      'layout-worker': 'language/diagram/layout-worker.ts',
      'simulation-worker': 'simulator/run/worker.ts',
      'timeline-worker': 'extension/timeline-worker.ts',
    },
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    external: ['web-worker'],
    // Some dependencies are CommonJS and call `require` for Node's own modules.
    banner: {
      js: "import { createRequire as __require } from 'node:module'; const require = __require(import.meta.url);",
    },
  }),
  build({ ...onNode, entryPoints: ['extension/extension.ts'], outfile: 'dist/extension.cjs', external: ['vscode'] }),
  build({
    ...common,
    entryPoints: [
      ...['diagram.ts', 'results.ts', 'style.css'].map((name) => ({
        in: `extension/webview/${name}`,
        out: name.split('.')[0],
      })),
      ...['script.ts', 'style.css'].map((name) => ({ in: `language/report/${name}`, out: 'report' })),
    ],
    outdir: 'dist/webview',
  }),
]);

const pages = '.cache/write-explanations.cjs';
await build({ ...onNode, entryPoints: ['scripts/write-explanations.ts'], outfile: pages });
execSync(`node ${pages}`, { stdio: 'inherit' });

writeFileSync('dist/crosspoint.js', `#!/usr/bin/env node\n${readFileSync('dist/crosspoint.js', 'utf8')}`);
chmodSync('dist/crosspoint.js', 0o755);

// The bundles carry other people's code, so they carry its licences too.
const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
writeFileSync('dist/third-party-notices.txt', notices.join(`\n${'-'.repeat(80)}\n`));

writeTypes();
