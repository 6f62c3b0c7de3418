import { defineConfig } from 'vitest/config';

// The limits only end a hang: no test asserts anything about time.
const limits = { testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    globalSetup: ['test/support/bundle.ts'],
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/extension/**', 'test/installed/**'],
          setupFiles: ['test/support/setup.ts'],
          isolate: false,
          ...limits,
        },
      },
      {
        test: {
          name: 'workbench',
          include: ['test/extension/**/*.test.ts'],
          expect: { poll: { timeout: 60_000 } },
          ...limits,
        },
      },
      { test: { name: 'installed', include: ['test/installed/*.test.ts'], ...limits } },
    ],
  },
});
