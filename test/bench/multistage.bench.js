import { measure, printTable, uniformLoad } from './harness.js';

const CELLS = 1e7;
const [MOST_SECONDS, MOST_MEGABYTES] = [30, 500];

const CASES = [
  [3072, 'three_stage'],
  [1024, 'dual_shuffle_exchange'],
  [1024, 'dual_shuffle_exchange { nodes = banyan }'],
];

printTable(
  `Ten million cells at full load, checking included (limits: ${MOST_SECONDS} s and ${MOST_MEGABYTES} MB)`,
  CASES.map(([ports, fabric]) => {
    const { seconds, megabytes, run } = measure(uniformLoad(ports, fabric, Math.ceil(CELLS / ports), 1));
    const within = seconds < MOST_SECONDS && megabytes < MOST_MEGABYTES;
    if (!within) process.exitCode = 1;
    return {
      fabric,
      ports,
      cells: run.account.offered,
      seconds: seconds.toFixed(1),
      'peak MB': megabytes.toFixed(0),
      'within limits': within ? 'yes' : 'NO',
    };
  }),
);
