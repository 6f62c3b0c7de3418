import { build } from 'esbuild';

/** Runs once before the tests. See `bundled.ts`. */
export async function setup() {
  await build({
    entryPoints: ['language/library.ts'],
    outfile: '.cache/library.cjs',
    bundle: true,
    platform: 'node',
    external: ['web-worker'],
    logLevel: 'warning',
  });
}
