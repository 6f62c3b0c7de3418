// The sorts of subject that a kind or a property of traffic can be limited to.
import type { Suits } from '../../description/property.js';
import { networkRole } from '../network/role.js';
import { switchRole } from '../switch/role.js';

export const withPorts: Suits = (subject) => subject.is(switchRole) || subject.is(networkRole);

export const withoutPorts: Suits = (subject) => !withPorts(subject);

export const oneSwitch: Suits = (subject) => subject.is(switchRole);

/** In a network, cells follow their circuits. */
export const withoutCircuits: Suits = (subject) => !subject.is(networkRole);

export const takingPackets: Suits = (subject) => withPorts(subject) || !!subject.kind.testbed!(subject).takesPackets;

export const takingRequests: Suits = (subject) =>
  withoutPorts(subject) && subject.kind.testbed!(subject).item === 'requests';

export const slotted: Suits = (subject) => withPorts(subject) || subject.kind.testbed!(subject).slotted;

/** The packet times of a link count as slots. */
export const slottedOrLinked: Suits = (subject) => slotted(subject) || !!subject.kind.testbed!(subject).linkLoad;
