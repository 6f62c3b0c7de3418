import { FlowNetwork } from '../../../../core/max-flow.js';
import { RELATIVE_PRECISION } from '../../../../description/compare.js';
import type { Claim, Contract } from './role.js';

type Amount = (claim: Claim) => number;

const arrivalsOf: Amount = (claim) => claim.arrivals;
const demandOf: Amount = (claim) => claim.demand;
const rateOf: Amount = (claim) => claim.rate;
const unmetOf: Amount = (claim) => Math.max(0, claim.demand - claim.rate);

const total = (claims: readonly Claim[], amount: Amount): number =>
  claims.reduce((all, claim) => all + amount(claim), 0);

/** The factor that makes `wanted` fit into `room`. */
const fit = (wanted: number, room: number): number => (wanted > room ? Math.max(0, room) / (wanted || 1) : 1);

function byInput(claims: readonly Claim[], links: readonly number[], amount: Amount): number[] {
  const totals = links.map(() => 0);
  for (const claim of claims) totals[claim.input] += amount(claim);
  return totals;
}

/** One epoch's sharing of the links among claims whose demands are known. */
class Allocation {
  private readonly groups = new Map<Contract, Claim[]>();
  /** What each group is owed: its guarantee, or its demand if that is less. */
  private readonly owed = new Map<Contract, number>();

  constructor(
    private readonly claims: readonly Claim[],
    private readonly links: readonly number[],
  ) {
    for (const claim of claims) {
      if (this.groups.has(claim.contract)) this.groups.get(claim.contract)!.push(claim);
      else this.groups.set(claim.contract, [claim]);
    }
    const owedAt = links.map(() => 0);
    for (const [contract, own] of this.groups) {
      this.owed.set(contract, Math.min(contract.guarantee, total(own, demandOf)));
      owedAt[contract.output] += this.owed.get(contract)!;
    }
    // On an oversold egress all fall short alike.
    for (const [contract, owed] of this.owed) {
      this.owed.set(contract, owed * fit(owedAt[contract.output], links[contract.output]));
    }
  }

  /** Divides what each group is owed in proportion to `basis`, which fits every ingress. */
  divideGuarantees(basis: Amount): this {
    for (const [contract, own] of this.groups) {
      const factor = fit(total(own, basis), this.owed.get(contract)!);
      for (const claim of own) claim.rate = basis(claim) * factor;
    }
    return this;
  }

  /** Finds what is still owed wherever an ingress has room and the group has demand. */
  completeByMaxFlow(): this {
    const { links } = this;
    const negligible = Math.min(...links) * RELATIVE_PRECISION;
    const short = [...this.groups]
      .map(([contract, own]) => ({ own, missing: this.owed.get(contract)! - total(own, rateOf) }))
      .filter(({ missing }) => missing > negligible);
    if (short.length === 0) return this;
    const [source, sink] = [links.length + short.length, links.length + short.length + 1];
    const network = new FlowNetwork(sink + 1, negligible);
    byInput(this.claims, links, rateOf).forEach((used, input) => network.connect(source, input, links[input] - used));
    const edges = short.flatMap(({ own, missing }, index) => {
      network.connect(links.length + index, sink, missing);
      return own.map((claim) => ({ claim, edge: network.connect(claim.input, links.length + index, unmetOf(claim)) }));
    });
    network.maximize(source, sink);
    for (const { claim, edge } of edges) claim.rate += network.flowOn(edge);
    return this;
  }

  /** Shares what is left of each egress by weighted max-min, among the demand that the ingresses can still bring. */
  shareExcess(): void {
    const { claims, links } = this;
    const used = byInput(claims, links, rateOf);
    const shrink = byInput(claims, links, unmetOf).map((unmet, input) => fit(unmet, links[input] - used[input]));
    const feasibleOf: Amount = (claim) => unmetOf(claim) * shrink[claim.input];
    const left = [...links];
    const bids = [...this.groups].map(([{ output, weight, ceiling }, own]) => {
      const [has, feasible] = [total(own, rateOf), total(own, feasibleOf)];
      left[output] -= has;
      return { own, output, weight, feasible, most: Math.min(feasible, ceiling - has), rivalWeight: 0 };
    });
    // The most modest bids are met first, and what they leave goes to those after them.
    bids.sort((one, other) => one.most / one.weight - other.most / other.weight);
    const weights = links.map(() => 0);
    for (const bid of bids.toReversed()) bid.rivalWeight = weights[bid.output] += bid.weight;
    for (const { own, output, weight, feasible, most, rivalWeight } of bids) {
      const granted = Math.min(most, (left[output] * weight) / rivalWeight);
      if (granted <= 0) continue;
      left[output] -= granted;
      for (const claim of own) claim.rate += (feasibleOf(claim) * granted) / feasible;
    }
  }
}

/** Copies of multicast cells, and packets that straddle epochs, can make an ingress seem to exceed its link. */
function limitArrivals(claims: readonly Claim[], links: readonly number[]): void {
  const arrivals = byInput(claims, links, arrivalsOf);
  for (const claim of claims) claim.arrivals *= fit(arrivals[claim.input], links[claim.input]);
}

export function allocateIdeally(claims: readonly Claim[], links: readonly number[]): void {
  limitArrivals(claims, links);
  for (const claim of claims) claim.demand = claim.arrivals + claim.backlog;
  new Allocation(claims, links).divideGuarantees(arrivalsOf).completeByMaxFlow().shareExcess();
}

/** Each ingress gives its spare rate to its queues by their lengths, so demands fit and no max-flow is needed. */
export function allocateInHardware(claims: readonly Claim[], links: readonly number[], growth: number): void {
  limitArrivals(claims, links);
  const arrivals = byInput(claims, links, arrivalsOf);
  const backlogs = byInput(claims, links, (claim) => claim.backlog);
  for (const claim of claims) {
    const { input, backlog } = claim;
    const spare = backlog === 0 ? 0 : (backlog / backlogs[input]) * Math.max(0, links[input] - arrivals[input]);
    claim.demand = claim.arrivals + Math.min(spare, claim.rate + growth * links[input]);
  }
  new Allocation(claims, links).divideGuarantees(demandOf).shareExcess();
}
