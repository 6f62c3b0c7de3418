import { median, printTable } from './harness.js';
import { inside, pointOf, slotLoop } from './slot-loop.js';

const { instantiate, newRun, Datapath, GroupQueues, Random } = inside;

const PORTS = 4;
const ROUNDS = 5;
const SLOTS = 40_000;
const LOAD = 0.9;
const FLOWS = [1024, 65_536];

/** All flows are active, with deadlines of 100 to 6,400 slots, and together they are sold the whole switch. */
function design(scheduler, flows) {
  return `for i in 0..63 { sla Tier[i] { guarantee = ${PORTS} * 10 Gbps / ${flows}; max_delay = (1 + i) * 100 slots } }
    switch Lab {
      ports = ${PORTS}; rate = 10 Gbps; cell = 64 B; fabric = output_queued; egress = { scheduler = ${scheduler} }
      for i in 0..${flows - 1} {
        group Flow[i] { from = mod(i, ${PORTS}); to = mod(floor(i / ${PORTS}), ${PORTS}); sla = Tier[mod(floor(i / 16), 64)] }
      }
    }
    experiment Speed on Lab {
      traffic Load: bernoulli { group = Flow; load = ${(LOAD * PORTS) / flows} }; run = ${SLOTS} slots
    }`;
}

/** As `slotLoop`, for the queues and their scheduler alone: each cell is of a flow drawn at random. */
function schedulerLoop({ subject }, slots) {
  const host = instantiate(subject).model;
  const [datapath, random] = [new Datapath(host, newRun(1)), new Random(1)];
  const queues = new GroupQueues(datapath);
  const scheduler = host.egress.model.scheduler.model.start(queues);
  const arrive = (input, flow) => {
    const cell = datapath.cells.create(datapath.slot, input, queues.port[flow], flow);
    if (!scheduler.admits(flow, cell)) return datapath.cells.release(cell);
    queues.push(flow, cell);
    scheduler.enqueued(flow, cell, datapath.slot);
  };
  const send = (port) => {
    const flow = scheduler.next(port, datapath.slot);
    if (flow < 0) return 0;
    datapath.cells.release(queues.pop(flow));
    scheduler.sent(flow, host.cell, datapath.slot);
    return 1;
  };
  return () => {
    const before = process.cpuUsage();
    let sent = 0;
    for (const end = datapath.slot + slots; datapath.slot < end; datapath.slot++) {
      for (let port = 0; port < PORTS; port++)
        if (random.uniform() < LOAD) arrive(port, random.below(host.groups.length));
      for (let port = 0; port < PORTS; port++) sent += send(port);
    }
    return (1e3 * process.cpuUsage(before).user) / sent;
  };
}

const POINTS = FLOWS.map((flows) => pointOf(design('fifo', flows)));

/** Evaluating so many groups is slow, so it is done once and only the egress is changed. */
function withScheduler({ subject, ...point }, scheduler) {
  const { egress } = pointOf(design(scheduler, 16)).subject.values;
  return { ...point, subject: { ...subject, values: { ...subject.values, egress } } };
}

const CASES = [
  ['edf', schedulerLoop, 'edf'],
  ['edf, timed in 16 banks', schedulerLoop, 'edf { banks = 16; timed = true }'],
  ['the whole switch, with edf', slotLoop, 'edf'],
  ['the whole switch, with fifo', slotLoop, 'fifo'],
];

printTable(
  `${PORTS} ports at load ${LOAD} (CPU ns for each cell, median of ${ROUNDS} interleaved rounds)`,
  CASES.map(([name, loop, scheduler]) => {
    const runs = POINTS.map((point) => loop(withScheduler(point, scheduler), SLOTS));
    const rounds = Array.from({ length: ROUNDS }, () => runs.map((run) => run()));
    const [few, many] = FLOWS.map((_, at) => median(rounds.map((times) => times[at])));
    return {
      part: name,
      '1,024 flows': few.toFixed(0),
      '65,536 flows': many.toFixed(0),
      ratio: (many / few).toFixed(2),
    };
  }),
);
