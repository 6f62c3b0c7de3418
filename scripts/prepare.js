// Builds what is packed or installed from git. npm also runs this after every install in the checkout, and twice for
// a git URL: once when it installs the clone's dependencies, and once when it packs the clone.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { markInstalled } from './installed.js';

const { env } = process;
const isHere = (path) => existsSync(path) && realpathSync(path) === realpathSync('.');
const global = env.npm_config_global === 'true' || env.npm_config_location === 'global';
const installing = ['install', 'ci', 'uninstall', 'update'].includes(env.npm_command);
const forClone = Boolean(env._PACOTE_NO_PREPARE_);

/**
 * Under `npm install -g GIT_URL`, the install that should fetch the clone's dependencies inherits -g, and so puts a
 * link to the clone where the package is about to be unpacked. The package would then be deleted with the clone.
 */
function unlinkClone() {
  const modules = join(env.npm_config_global_prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules');
  const destination = join(modules, env.npm_package_name);
  if (!isHere(destination) || !lstatSync(destination).isSymbolicLink()) return;
  unlinkSync(destination);
  mkdirSync(destination);
}

function build() {
  // Where and how the package is being installed does not apply to the tools that build it.
  const foreign = /^npm_config_(global|location|prefix|local_prefix|dry_run|install_links|omit|json)$/i;
  const own = Object.fromEntries(Object.entries(env).filter(([name]) => !foreign.test(name)));
  // Standard output is left to `npm pack`, which names the archive there.
  for (const script of ['install', 'build'])
    execFileSync(process.execPath, [`scripts/${script}.js`], { env: own, stdio: ['ignore', 2, 2] });
}

if (installing && !global && isHere(env.npm_config_local_prefix)) {
  // The scripts that need a build make their own.
  if (existsSync('node_modules/esbuild') && existsSync('package-lock.json')) markInstalled();
} else if (global && forClone) {
  unlinkClone();
} else if (['pack', 'publish'].includes(env.npm_command) || !existsSync('dist/library.js')) {
  build();
}
