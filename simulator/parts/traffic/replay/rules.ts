import { FileFault, type FilePlace } from '../../../description/data-file.js';
import { formatPorts, plural } from '../../../description/format.js';
import { setTo, type Finding, type Rule } from '../../../description/rule.js';
import { quoted } from '../../../files/table.js';
import { parsePrefix } from '../../../files/traces/addresses.js';
import { TRACE_FORMATS } from '../../../files/traces/record.js';
import { MOST_PORTS, type Switch } from '../../switch/role.js';
import { portsExist } from '../../switch/port-rule.js';
import type { Traffic } from '../role.js';
import { misplacedTimes, outOfPlace, trafficMisfit } from '../rules.js';
import { hostOf, testbedOf } from '../subject.js';
import type { ReplayPart } from './properties.js';
import type { Reach } from './role.js';

function inFile(self: ReplayPart, message: string, place?: FilePlace): Finding {
  return { at: { part: self, property: 'file' }, message: new FileFault(message, place).in(self.values.file.name) };
}

const reachOf = (self: ReplayPart): Reach => (self.model as Traffic).replay!.reach!;
const given = (self: ReplayPart, names: string[]): string[] => names.filter((name) => name in self.part.sources);

function* misfitsOnSwitch(self: ReplayPart, host: Switch): Iterable<Finding> {
  const { group, from, addresses = [], map, file } = self.values;
  const { groups } = reachOf(self);
  if (groups?.length === 0) yield { at: { part: self }, message: 'the network has no circuit to carry this traffic' };
  for (const name of given(self, host.reach ? ['from', 'to'] : []))
    return yield outOfPlace(
      self,
      name,
      'does not apply on a network, where packets follow circuits: name them in `group`',
    );
  if (group && self.gives('to'))
    yield outOfPlace(self, 'to', 'has no effect, because group already fixes the egress port');
  const shut = groups?.find(({ inputs }) => inputs.length === 0);
  if (shut)
    yield outOfPlace(
      self,
      'from',
      `names port ${formatPorts(from!)}, where ${host.groups[shut.index].instance.title} does not enter`,
    );
  if (addresses.length > 0 && self.gives('map') && map === 'flow')
    yield outOfPlace(self, 'map', 'is flow, and addresses are given: keep one');
  for (const name of given(self, file.content.addressed === 0 && file.content.format === 'table' ? ['addresses'] : []))
    yield outOfPlace(self, name, `has no effect, because ${file.name} has port numbers and no addresses`);
  const at = { part: self, property: 'addresses' };
  const wrong = addresses.find((text) => !parsePrefix(text));
  if (wrong !== undefined)
    yield { at, message: `${quoted(wrong)} is no IP prefix, such as "10.1.0.0/16" or "2001:db8::/32"` };
  const [count, noun] = groups ? [groups.length, host.reach ? 'circuit' : 'group'] : [host.ports, 'port'];
  if (addresses.length > count)
    yield { at, message: `there are ${addresses.length} prefixes for ${plural(count, noun)}` };
}

const fitsSubject: Rule<ReplayPart> = {
  ...trafficMisfit,
  *check(self) {
    const host = hostOf(self);
    const scaled = given(self, ['load', 'rate', 'time_unit']);
    if (scaled.length > 1) yield outOfPlace(self, scaled[1], `and ${scaled[0]} are both given: keep one`);
    for (const name of given(self, host ? ['class'] : ['from', 'to', 'map', 'addresses']))
      yield outOfPlace(self, name, `applies only on a ${host ? 'memory' : 'switch'}`);
    yield* misplacedTimes(self, ['start', 'stop', 'time_unit']);
    if (host) yield* misfitsOnSwitch(self, host);
  },
};

function* portsBeyond(self: ReplayPart, host: Switch): Iterable<Finding> {
  const { highestIngress, highestEgress, masks } = self.values.file.content;
  const { keepsIngress, keepsEgress } = reachOf(self);
  if (masks.length > 0 && !keepsEgress)
    return yield inFile(
      self,
      `it has multicast masks, which cannot hold ${host.reach ? 'on a network' : 'with `to` or `group`'}`,
    );
  const [highest] = [keepsIngress && highestIngress, keepsEgress && highestEgress]
    .flatMap((each) => each || [])
    .sort((left, right) => right.port - left.port);
  if (!highest || highest.port < host.ports) return;
  const [{ title }, needed] = [host.instance, highest.port + 1];
  yield {
    ...inFile(self, `there is no port ${highest.port}: ${title} has ports 0..${host.ports - 1}`, highest.place),
    fixes: needed > MOST_PORTS ? [] : [setTo(host.instance, 'ports', needed, `give ${title} ${needed} ports`)],
  };
}

const traceMisfit: Rule<ReplayPart> = {
  id: 'trace_misfit',
  severity: 'malformed',
  doc: "A replayed file does not suit the experiment's subject: it is of the other sort, names a port that is not there, or leaves the unit of its times open.",
  cure: 'Replay packets on a switch or a network, and requests on a memory. Ports count from 0. Give `time_unit` for times without one.',
  *check(self) {
    const { format, item, unit, fractionAt } = self.values.file.content;
    const { title } = self.parent!.parent!;
    const { replays } = testbedOf(self);
    if (replays !== item) {
      const takes = { packets: 'a capture or a table of packets', requests: 'a DRAMsim3 or Ramulator trace' };
      const instead = replays
        ? `${title} takes ${takes[replays]}`
        : `${title} alone takes no replay; put it in a switch`;
      return yield inFile(self, `this is ${TRACE_FORMATS[format]}, and ${instead}`);
    }
    if (unit === 'unstated' && fractionAt && given(self, ['load', 'rate', 'time_unit']).length === 0) {
      yield {
        ...inFile(self, 'the time has a fraction, and no header says whether it is in seconds or slots', fractionAt),
        fixes: ['1 s', '1 slots'].map((value) => setTo(self, 'time_unit', value)),
      };
    }
    const host = hostOf(self);
    if (host) yield* portsBeyond(self, host);
  },
};

const packetsStranded: Rule<ReplayPart> = {
  id: 'replay_strands_cells',
  severity: 'note',
  doc: 'A scheduler serves only queues that hold several cells, so the last cells of a replayed packet wait for the next packet of their queue.',
  cure: 'Nothing, if that is the design. Otherwise let the scheduler serve short queues, as with `short_queues = last`.',
  *check(self) {
    const { grain = 1, waitsForGrain } = hostOf(self)?.fabric.model ?? {};
    if (!waitsForGrain || grain === 1) return;
    yield {
      at: { part: self },
      message: `a queue is served only once it holds ${grain} cells, so delays include the gaps between the packets of ${self.values.file.name}`,
    };
  },
};

export const replayRules = [traceMisfit, fitsSubject, packetsStranded, portsExist('from', 'to')];
