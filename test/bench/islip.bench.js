import { measure, median, printTable, reference, uniformLoad } from './harness.js';

const PORT_SLOTS = 64e6;
const ROUNDS = 3;
const islip = (ports) => `crossbar { scheduler = islip { iterations = ${Math.log2(ports)} } }`;

printTable(
  `iSLIP at load 0.9, statistics included (M port-slots/s, median of ${ROUNDS} interleaved runs)`,
  [16, 32, 64].map((ports) => {
    const slots = PORT_SLOTS / ports;
    const rounds = Array.from({ length: ROUNDS }, () => ({
      theirs: reference(ports, Math.log2(ports), slots),
      ours: measure(uniformLoad(ports, islip(ports), slots)),
    }));
    const speedOf = ({ ours }) => PORT_SLOTS / ours.seconds;
    const [{ ours, theirs }] = rounds;
    return {
      ports,
      iterations: Math.log2(ports),
      Crosspoint: (median(rounds.map(speedOf)) / 1e6).toFixed(1),
      'C++': (median(rounds.map((round) => round.theirs.speed)) / 1e6).toFixed(1),
      ratio: median(rounds.map((round) => speedOf(round) / round.theirs.speed)).toFixed(2),
      'delay (slots)': (ours.metrics['Lab.delay'].value / ours.run.slot).toFixed(2),
      'C++ delay': theirs.delay.toFixed(2),
    };
  }),
);

printTable(
  'Time and memory against the length of the run (16-port iSLIP)',
  [4e4, 4e5, 4e6].map((slots) => {
    const { seconds, megabytes } = measure(uniformLoad(16, islip(16), slots));
    return { slots, seconds: seconds.toFixed(2), 'peak MB': megabytes.toFixed(0) };
  }),
);
