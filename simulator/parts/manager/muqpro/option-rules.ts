import { formatNumber, plural } from '../../../description/format.js';
import { remove, setTo, type Finding, type Fix, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { PROGRAM_CELLS } from './exercises.js';
import { Op } from './instructions.js';
import { regionsOf, sharesOneSram, usableCells } from './layout.js';
import { connectionsOf, CREDIT_QUEUES, lanesOf } from './mapping.js';
import {
  connectionProperties,
  creditProperties,
  flowControlOf,
  inSoftware,
  linkProperties,
  markingOf,
  MOST_QUEUES,
  queueSetsOf,
  schedules,
  softwareProperties,
  sramProperties,
  type Muqpro,
  type Settings,
} from './properties.js';
import { timingOf } from './variants.js';

type Name = keyof Settings;

function* misfits(self: Muqpro): Iterable<[property: Name, message: string, fix?: Fix]> {
  const { values } = self;
  const { variant, program, bases, identifiers, congested = [], queues } = values;
  const { lengths } = timingOf(values);
  const missing = program.find((name) => !lengths[Op[name]]);
  if (missing) yield ['program', `${variant} has no instruction ${missing}`];
  if (values.workload === 'program' && usableCells(values) < PROGRAM_CELLS) {
    const message = `a program needs ${PROGRAM_CELLS} cells to keep its lists from running empty, and has ${usableCells(values)}`;
    yield ['workload', message];
  }
  const regions = regionsOf(values).length;
  if (bases && sharesOneSram(values) && bases.length !== regions) {
    yield ['bases', `there are ${regions} regions, and bases gives ${plural(bases.length, 'address', 'addresses')}`];
  }
  if (markingOf(values) === 'packet_queues' && queueSetsOf(values) < 2) {
    yield ['packet_marking', 'packet_queues needs a second queue set', setTo(self, 'queue_sets', 2)];
  }
  if (values.mapping === 'selected_bits' && !values.bits) {
    yield ['mapping', 'selected_bits needs bits, the positions to select', setTo(self, 'bits', '0..9')];
  }
  const connections = connectionsOf(values);
  if (identifiers && new Set(identifiers).size < Math.max(connections, identifiers.length)) {
    const distinct = plural(new Set(identifiers).size, 'different identifier');
    yield [
      'identifiers',
      `there are ${distinct} for ${plural(Math.max(connections, identifiers.length), 'connection')}`,
    ];
  }
  const beyond = congested.find((connection) => connection >= connections);
  if (beyond !== undefined && connections > 0) {
    yield ['congested', `there is no connection ${beyond}: they are 0..${connections - 1}`];
  }
  // More `active_flows` than queues is the matter of every manager's rule.
  if (Math.max(1, connections) > lanesOf(values) && (values.active_flows ?? 0) <= queues) {
    const each = flowControlOf(values) === 'two_level' ? CREDIT_QUEUES : 1;
    const needed = each * Math.max(1, connections);
    const why = each > 1 ? `, ${each} each under two_level credits` : '';
    const message = `the active connections need ${plural(needed, 'queue')}${why}, and there are ${formatNumber(queues)}`;
    yield ['queues', message, setTo(self, 'queues', Math.min(needed, MOST_QUEUES))];
  }
}

const misfit: Rule<Muqpro> = {
  id: 'muqpro_misfit',
  severity: 'malformed',
  doc: 'A property of a `muqpro` contradicts another, such as an instruction that its variant lacks or more connections than queues.',
  cure: 'The message names the two. Change either.',
  *check(self) {
    for (const [property, message, fix] of misfits(self)) {
      yield { at: { part: self, property }, message, fixes: [fix ?? remove(self, property)] };
    }
  },
};

const namesIn = (properties: Partial<Record<Name, unknown>>): Name[] => Object.keys(properties) as Name[];
const CREDITS = namesIn(creditProperties);
const CONNECTIONS = namesIn(connectionProperties);

/** The properties that cannot act, each list with the reason. */
function* idleOptions(values: Settings): Iterable<[names: Name[], reason: string]> {
  const { variant, workload, flow_control: control } = values;
  yield [namesIn(inSoftware(values) ? sramProperties : softwareProperties), `the variant is ${variant}`];
  if (variant === 'fully_parallel') yield [['bases'], 'each structure has a memory of its own'];
  if (values.mapping !== 'selected_bits') yield [['bits'], `the mapping is ${values.mapping}`];
  const reason = `the workload is ${workload}`;
  if (workload !== 'forwarding') yield [CREDITS, reason];
  else if (control === 'none') yield [CREDITS.filter((name) => name !== 'flow_control'), 'there is no flow_control'];
  else if (control === 'one_counter') yield [['destination_credits'], 'one_counter has none'];
  if (workload !== 'reassembly') yield [['packet_marking'], reason];
  if (workload === 'queues') yield [CONNECTIONS, reason];
  else yield [['backlog'], `${reason}, and only queues begins with one`];
  if (!schedules(values) && workload !== 'queues') yield [['admission', 'drain', 'drain_start', 'slot_reuse'], reason];
}

const ALONE: Name[] = [...namesIn(linkProperties), ...CONNECTIONS, ...CREDITS, 'workload', 'packet_marking'];

const unused: Rule<Muqpro> = {
  id: 'muqpro_option_unused',
  severity: 'warning',
  doc: 'A property of a `muqpro` cannot act with its variant or its workload, or in a switch.',
  cure: 'Remove it, or choose the variant or workload that it is for. In a switch, the `ingress` or `egress` has the `admission`.',
  *check(self) {
    const inSwitch: [Name[], string][] = self.enclosing(switchRole) ? [[ALONE, 'the switch is its master here']] : [];
    const found = new Map<Name, Finding>();
    for (const [names, reason] of [...idleOptions(self.values), ...inSwitch]) {
      for (const property of names.filter((name) => self.gives(name))) {
        const message = `${property} has no effect: ${reason}`;
        found.set(property, { at: { part: self, property }, message, fixes: [remove(self, property)] });
      }
    }
    yield* found.values();
  },
};

export const optionRules = [misfit, unused];
