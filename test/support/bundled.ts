import { createRequire } from 'node:module';

// The test runner reaches every import through a getter, which makes simulations several times slower. So those
// that spy on nothing use a bundle of the present source.
export const { check, simulate } = createRequire(import.meta.url)('../../.cache/library.cjs');
