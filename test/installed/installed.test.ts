import { exec } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { lab, trial } from '../support/designs.js';
import { writeFiles } from '../support/folder.js';

const scratch = mkdtempSync(join(tmpdir(), 'crosspoint-installed-'));
const repository = join(scratch, 'repository');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A user's shell has neither the checkout's tools on its path nor the variables of an npm script. */
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|local_prefix/.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => basename(dirname(folder)) !== 'node_modules')
    .join(delimiter),
  npm_config_prefer_offline: 'true',
};
const run = async (cwd, command, more = {}) =>
  (await promisify(exec)(command, { cwd, env: { ...env, ...more } })).stdout;

const program = `
import { check, diagram, simulate, MalformedDesignError, UsageError, type CheckReport, type Results } from 'crosspoint';

const report: CheckReport = await check('lab.switch', { set: ['Lab.ports=8'] });
const results: Results = await simulate('lab.switch');
const throughput: number | null = results.experiments[0].points[0].metrics['Lab.throughput'].value;
const svg: string = await diagram('lab.switch');
const malformed = await simulate({ text: 'switch' }).catch((error) => error instanceof MalformedDesignError);
const missing = await check('gone.switch').catch((error) => error instanceof UsageError);
// @ts-expect-error The types are real ones, and not any.
report.files[0].figures['Lab.capacity'].nothing;
console.log(JSON.stringify([report.files[0].figures['Lab.capacity'].value, throughput, svg.slice(0, 4), malformed, missing]));
`;

function project(name) {
  const folder = join(scratch, name);
  writeFiles(folder, {
    'package.json': '{ "type": "module" }',
    'lab.switch':
      lab(4, 'crossbar') + trial('bernoulli { load = 0.5 }', 2000, 'expect Lab.throughput == 50% within 5%'),
    'program.ts': program,
  });
  return folder;
}

async function expectCommand(folder, crosspoint) {
  expect(await run(folder, `${crosspoint} check .`)).toBe('1 file checked: no findings\n');
  expect(await run(folder, `${crosspoint} simulate . --report report.html`)).toContain('1 expectation held');
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toMatch(/<svg.*<script/s);
  expect(await run(folder, `${crosspoint} diagram lab.switch`)).toMatch(/^<svg.*Lab/s);
  expect(await run(folder, `${crosspoint} init`)).toMatch(/^wrote /);
}

async function expectInProject(name, source) {
  const folder = project(name);
  await run(folder, `npm install "${source}"`);
  expect(readdirSync(join(folder, 'node_modules')).filter((each) => !each.startsWith('.'))).toEqual(['crosspoint']);
  await expectCommand(folder, 'node_modules/.bin/crosspoint');
  await run(folder, `"${resolve('node_modules/.bin/tsc')}" --strict --module nodenext --target es2022 program.ts`);
  const printed = JSON.parse(await run(folder, 'node program.js'));
  expect(printed).toEqual([80e9, expect.closeTo(0.5, 1), '<svg', true, true]);
}

/** The variables under which `npm install --global` goes to a folder of the test's own. */
function ownPrefix(name) {
  const prefix = join(scratch, `${name}-prefix`);
  mkdirSync(prefix);
  return { npm_config_prefix: prefix, PATH: join(prefix, 'bin') + delimiter + env.PATH };
}

/** Every command of docs/ci.md, once, and the files that its set-ups hand on. */
function setUps() {
  const page = readFileSync('docs/ci.md', 'utf8');
  const [actions, scanning, { designs: gitlab }, preCommit] = [...page.matchAll(/```yaml\n(.*?)```/gs)].map(
    ([, yaml]) => parse(yaml),
  );
  const steps = [actions, scanning].flatMap(({ jobs }) => Object.values(jobs).flatMap((job) => job.steps));
  const commands = [
    ...steps.flatMap((step) => step.run ?? []),
    ...gitlab.before_script,
    ...gitlab.script,
    ...preCommit.repos[0].hooks.map(
      (hook) => `${hook.entry}${hook.pass_filenames === false ? '' : ' designs/lab.switch'}`,
    ),
    ...[...page.matchAll(/```sh\n(.*?)\n```/gs)].flatMap(([, lines]) => lines.split('\n')),
  ];
  const files = [
    ...steps.flatMap((step) => step.with?.path ?? step.with?.sarif_file ?? []),
    ...gitlab.artifacts.paths,
    ...gitlab.artifacts.reports.junit,
  ];
  return { commands: new Set(commands), files };
}

async function expectSetUps(archive) {
  const [folder, variables] = [project('team'), ownPrefix('team')];
  cpSync(archive, join(folder, 'tools/crosspoint.tgz'));
  cpSync(join(folder, 'lab.switch'), join(folder, 'designs/lab.switch'));
  const { commands, files } = setUps();
  for (const command of commands) await run(folder, command, variables);
  const openings = { html: /^<!doctype html>/i, sarif: /"version": "2.1.0"/, xml: /<testsuites .*failures="0"/ };
  for (const file of files) expect(readFileSync(join(folder, file), 'utf8')).toMatch(openings[file.split('.')[1]]);
  expect(await run(folder, 'crosspoint diagram lab.switch', variables)).toMatch(/^<svg/);
}

// The working tree as it is, committed or not, and without what was built in it.
beforeAll(async () => {
  const built = ['node_modules', 'dist', '.git', '.cache', '.workbench'].map((name) => resolve(name));
  cpSync('.', repository, { recursive: true, filter: (path) => !built.includes(resolve(path)) });
  const author = '-c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false';
  await run(repository, `git init -q && git add . && git ${author} commit -q --no-verify -m Snapshot`);
});

describe.concurrent('installed outside the checkout', () => {
  const url = `git+${pathToFileURL(repository)}`;

  test('from npm pack: into a project, and globally by the set-ups for CI', async () => {
    // dist/ is built already. That `npm pack` builds it otherwise is tested below.
    const name = await run('.', `npm pack --silent --ignore-scripts --pack-destination "${scratch}"`);
    const archive = join(scratch, name.trim());
    await Promise.all([expectInProject('packed', archive), expectSetUps(archive)]);
  });

  test('from a git URL, into a project', () => expectInProject('git', url));

  test('from a git URL, globally', async () => {
    const [folder, { npm_config_prefix: prefix }] = [project('git-global'), ownPrefix('git-global')];
    await run(folder, `npm install --global --prefix "${prefix}" "${url}"`);
    await expectCommand(folder, `"${prefix}/bin/crosspoint"`);
  });

  test('in the checkout, npm pack builds once, and npm ci not at all', async () => {
    const folder = join(scratch, 'checkout');
    cpSync('scripts', join(folder, 'scripts'), { recursive: true });
    const { name, version, type, scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
    writeFiles(folder, {
      'package.json': JSON.stringify({ name, version, type, scripts }),
      'package-lock.json': JSON.stringify({ name, version, lockfileVersion: 3, packages: { '': { name, version } } }),
      'scripts/install.js': '',
      'scripts/build.js': "import fs from 'node:fs'; console.log('chatter'); fs.appendFileSync('builds', 'built ');",
    });
    await run(folder, 'npm ci');
    expect(existsSync(join(folder, 'builds'))).toBe(false);
    writeFiles(folder, { 'dist/library.js': 'stale' });
    expect(await run(folder, 'npm pack --silent')).toBe(`${name}-${version}.tgz\n`);
    expect(readFileSync(join(folder, 'builds'), 'utf8')).toBe('built ');
  });
});
