// Installs the dependencies unless they already match the lockfile, so that `npm test` works on a fresh clone.
import { execSync } from 'node:child_process';
import { isInstalled, markInstalled } from './installed.js';

if (!isInstalled()) {
  execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
  markInstalled();
}
