import type { AnyKind } from '../description/kind.js';
import { circuit } from '../parts/network/circuit.js';
import { link } from '../parts/network/link.js';
import { network } from '../parts/network/network.js';
import { node } from '../parts/network/node.js';

export const NETWORKS: AnyKind[] = [network, node, link, circuit];
