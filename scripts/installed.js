// Remembers which lockfile node_modules was installed from.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const stamp = 'node_modules/.installed-lockfile';
const hash = () => createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

export const isInstalled = () => existsSync(stamp) && readFileSync(stamp, 'utf8') === hash();
export const markInstalled = () => writeFileSync(stamp, hash());
