import type { IntegerList } from '../../core/arrays.js';
import { binomialOverflow } from '../../core/binomial.js';
import type { Random } from '../../core/random.js';
import { exceeds } from '../../description/compare.js';
import { formatApart, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, optional, share, type Values } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { guaranteeOf } from '../group/group.js';
import type { Datapath } from '../switch/datapath.js';
import { MOST_PORTS, switchRole, type Switch } from '../switch/role.js';
import { firstComeGap } from './first-come.js';
import { fabricRole, type Fabric, type FabricModel } from './role.js';

class Concentrators implements Fabric {
  readonly held = 0;
  knockedOut = 0;
  private readonly accepted: Int32Array;

  constructor(
    private readonly datapath: Datapath,
    private readonly accepts: number,
    private readonly random: Random,
  ) {
    this.accepted = new Int32Array(datapath.host.ports);
  }

  step({ items, length }: IntegerList, crossed: IntegerList): void {
    const { cells, ledger } = this.datapath;
    // In port order, the high ports would always be the losers.
    this.random.shuffle(items, length);
    this.accepted.fill(0);
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      if (this.accepted[cells.output[cell]]++ < this.accepts) crossed.push(cell);
      else this.knockedOut += ledger.drop(cell);
    }
  }
}

const properties = {
  accepts: defaulted(integer({ min: 1, max: MOST_PORTS }), 8, 'The cells that an egress takes in one slot.'),
  design_load: defaulted(share(), 1, 'The uniform Bernoulli load for which `expected_loss` is worked out.'),
  max_loss: optional(share(), 'The `expected_loss` that is acceptable.', 'only the SLAs set a limit'),
};

type Knockout = Instance<Values<typeof properties>>;

function expectedLoss(self: Knockout, { ports }: Switch, accepts = self.values.accepts): number {
  return binomialOverflow(ports, self.values.design_load / ports, accepts);
}

const knockoutLoss: Rule<Knockout> = {
  id: 'knockout_loss',
  severity: 'error',
  doc: 'At its `design_load`, a knockout fabric loses more than its `max_loss`. More than that of an SLA is a warning.',
  formula: 'E[max(0, X − accepts)] ÷ E[X] ≤ max_loss, where X is binomial(ports, design_load ÷ ports)',
  cure: 'Raise `accepts`, or allow more loss.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const { accepts, design_load: load } = self.values;
    const loss = expectedLoss(self, host);
    const limits = [
      { owner: self as Instance, limit: self.values.max_loss ?? 1 },
      ...host.groups.map(({ instance, sla }) => ({ owner: instance, limit: sla?.maxLoss ?? 1 })),
    ];
    const broken = limits.filter(({ limit }) => exceeds(loss, limit));
    if (broken.length === 0) return;
    const strictest = broken.reduce((least, { limit }) => Math.min(least, limit), 1);
    let needed = strictest === 0 ? host.ports : accepts;
    while (exceeds(expectedLoss(self, host, needed), strictest)) needed++;
    const [{ owner, limit }] = broken;
    const [lost, allowed] = formatApart(loss, limit, 'share');
    yield {
      at: { part: self, property: 'accepts' },
      severity: owner === self ? 'error' : 'warning',
      message: `accepting ${accepts} of ${host.ports} cells loses ${lost} at load ${formatQuantity(load, 'share')}, and ${owner.title} allows ${allowed}`,
      fixes: [setTo(self, 'accepts', needed)],
    };
  },
};

const knockedOutGuarantee: Rule<Knockout> = {
  id: 'knocked_out_guarantee',
  severity: 'warning',
  doc: 'More ingresses have groups to a guaranteed egress than a knockout fabric accepts, and its concentrators are blind to SLAs.',
  formula: 'accepts ≥ ingresses with a group to the egress',
  cure: 'Raise `accepts`, or use a fabric that queues at the ingress.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const { accepts } = self.values;
    const senders = host.rates.map(() => new Set<number>());
    for (const { from, to } of host.groups) for (const input of from) senders[to].add(input);
    const [worst] = host.groups
      .filter((group) => guaranteeOf(group) > 0 && senders[group.to].size > accepts)
      .sort((one, other) => senders[other.to].size - senders[one.to].size);
    if (!worst) return;
    const floods = senders[worst.to].size;
    yield {
      at: { part: self, property: 'accepts' },
      message: `if ${floods} ingresses flood port ${worst.to}, accepting ${accepts} drops up to ${formatQuantity(1 - accepts / floods, 'share')} of the cells of ${worst.instance.title} before a link scheduler can keep its guarantee`,
      fixes: [setTo(self, 'accepts', floods)],
    };
  },
};

export const knockout = defineKind({
  role: fabricRole,
  name: 'knockout',
  doc: 'Output-queued, with a concentrator that lets only a few cells into each egress in a slot and drops the rest.',
  source: 'Chen, Sha and Zheng, "Fast and Noniterative Scheduling in Input-Queued Switches"',
  properties,
  figures: {
    expected_loss: {
      dimension: 'share',
      hint: { after: 'accepts', word: 'loses' },
      doc: 'The share of the cells that the concentrators drop at `design_load`.',
      value: (self) => self.enclosing(switchRole) && expectedLoss(self, self.enclosing(switchRole)!),
    },
    memory_bandwidth: {
      dimension: 'rate',
      doc: 'What the memory of one egress must sustain: the writes that it accepts, and its own read.',
      value(self) {
        const host = self.enclosing(switchRole);
        return host && (Math.min(self.values.accepts, host.ports) + 1) * Math.max(...host.rates);
      },
    },
  },
  metrics: { loss: { dimension: 'share', doc: "The share of the switch's cells that the concentrators dropped." } },
  rules: [knockoutLoss, knockedOutGuarantee],
  draw(self, sketch) {
    const ports = self.enclosing(switchRole)?.ports;
    const accepts = Math.min(self.values.accepts, ports ?? Infinity);
    const lines = [ports ? `${ports} : ${accepts} concentrator` : 'concentrator', `${plural(accepts, 'cell')} a slot`];
    return sketch.block(self, { lines, copies: ports });
  },
  model: (self): FabricModel => ({
    queuesAt: 'egress',
    latency: 0,
    grain: 1,
    unenforced: (clause) => firstComeGap(self, clause),
    start({ datapath }) {
      const fabric = new Concentrators(datapath, self.values.accepts, datapath.run.random(self));
      datapath.run.meter.share(self, 'loss', () => fabric.knockedOut, datapath.ledger.totalOffered);
      return fabric;
    },
  }),
});
