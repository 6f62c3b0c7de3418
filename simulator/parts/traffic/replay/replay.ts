import { sum } from '../../../description/compare.js';
import { defineKind } from '../../../description/kind.js';
import { parsePrefix } from '../../../files/traces/addresses.js';
import type { TraceSurvey } from '../../../files/traces/survey.js';
import { weighted, type Pattern } from '../../pattern/role.js';
import type { Switch } from '../../switch/role.js';
import { trafficRole, type Traffic } from '../role.js';
import { hostOf, testbedOf } from '../subject.js';
import { paceOf, type Feed } from './pace.js';
import { properties, type ReplayPart } from './properties.js';
import { TraceRequests } from './requests.js';
import type { Reach } from './role.js';
import { replayRules } from './rules.js';

function reachOf({ values }: ReplayPart, host: Switch): Reach {
  const { group, from, to, map, addresses, file } = values;
  const { ingresses, addressed } = file.content;
  const indexes = new Map(host.groups.map(({ instance }, index) => [instance.path, index]));
  const named = group?.map(({ refersTo }) => indexes.get(refersTo)!) ?? (host.reach && [...indexes.values()]);
  const groups = named?.map((index) => ({
    index,
    inputs: host.groups[index].from.filter((input) => from?.includes(input) ?? true),
  }));
  const keepsIngress = !groups && !from && ingresses.length > 0;
  const own = keepsIngress && addressed === 0 ? ingresses.map(([port]) => port) : [...host.rates.keys()];
  return {
    groups,
    inputs: [...new Set(groups?.flatMap(({ inputs }) => inputs) ?? from ?? own)],
    keepsIngress,
    keepsEgress: !groups && to === undefined,
    to,
    byAddress: map === 'address' || addresses !== undefined,
    prefixes: addresses?.flatMap((text) => parsePrefix(text) ?? []) ?? [],
  };
}

/** A table tells where its packets go. A hash spreads them evenly on average. */
function patternOf({ egresses, masks, count }: TraceSurvey): Pattern {
  const byPort = new Map(egresses);
  if (masks.length === 0) return weighted((port) => (byPort.size === 0 ? 1 : (byPort.get(port) ?? 0)));
  const all = [...masks, ...egresses.flatMap(([port, packets]) => (port < 31 ? [[1 << port, packets]] : []))];
  const spread = { sets: all.map(([set]) => set), shares: all.map(([, packets]) => packets / count), shift: 0 };
  return { multicast: true, spread: () => spread };
}

/** The two extreme sizes, mixed so that they have the mean of the trace. */
function packetsOf({ smallest, largest, bits, count }: TraceSurvey): Traffic['packets'] {
  if (bits === 0) return undefined;
  const meanSize = bits / count;
  const large = largest === smallest ? 1 : (meanSize - smallest) / (largest - smallest);
  return { sizes: [smallest, largest], shares: [1 - large, large], meanSize };
}

function feedOf(self: ReplayPart, host?: Switch, reach?: Reach): Feed {
  if (host && reach) {
    const inputs = reach.groups?.flatMap((group) => group.inputs) ?? reach.inputs;
    return { sources: inputs.length, fullRate: sum(inputs.map((port) => host.rates[port] ?? 0)), itemBits: host.cell };
  }
  const { tick, requestBits = 1 } = testbedOf(self);
  return { sources: 1, fullRate: requestBits / tick, itemBits: requestBits };
}

export const replay = defineKind({
  role: trafficRole,
  name: 'replay',
  doc: 'Plays a capture, a table of packets or a memory trace. Without `run`, the experiment lasts until all of it has left.',
  properties,
  metrics: {
    packets: { dimension: 'number', doc: 'The packets of the file that were offered in the whole run.' },
    requests: { dimension: 'number', doc: 'The requests of the file that the memory accepted in the whole run.' },
    bits: {
      dimension: 'size',
      doc: 'The length of those on the wire, however much of each the file stores. A request is one access.',
    },
    wait: {
      dimension: 'time',
      doc: 'The mean time from when one was due until its ingress link was free, or the memory took it. No `delay` includes it.',
    },
  },
  rules: replayRules,
  worth: () => ({ packets: { value: 1, dimension: 'number' }, requests: { value: 1, dimension: 'number' } }),
  model(self): Traffic {
    const { file, group, to, class: trafficClass } = self.values;
    const host = hostOf(self);
    const reach = host && reachOf(self, host);
    const feed = feedOf(self, host, reach);
    const pace = paceOf(self, feed);
    const played = { instance: self, file, pace, reach };
    return {
      instance: self,
      replay: played,
      requests: host ? undefined : (target) => new TraceRequests(played, target),
      groups: group && [...new Set(group.map((member) => member.refersTo))],
      from: reach?.inputs,
      to,
      pattern: patternOf(file.content),
      packets: packetsOf(file.content),
      writes: 0,
      class: trafficClass,
      start: pace.start,
      stop: pace.stop,
      peakFactor: 1,
      load: () => pace.rate / feed.fullRate,
      process() {
        throw new Error('a replay draws no arrivals');
      },
    };
  },
});
