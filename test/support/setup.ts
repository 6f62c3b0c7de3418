import fc from 'fast-check';

// Seeded, so that a failure repeats. Set CROSSPOINT_SEED to try other cases.
fc.configureGlobal({ seed: Number(process.env.CROSSPOINT_SEED ?? 20_261) });
