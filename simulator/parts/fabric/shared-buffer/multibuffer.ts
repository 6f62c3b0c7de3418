import { defineKind } from '../../../description/kind.js';
import { THESIS } from '../../admission/policy.js';
import { fabricRole, type FabricModel } from '../role.js';
import { arrayRules } from './array-rules.js';
import { switchFigure } from '../../switch/role.js';
import { multibufferDrawing } from './drawings.js';
import {
  arrayFigures,
  arrayMetrics,
  arrayModel,
  arrayOf,
  arrayProperties,
  cycleHistogram,
  drawArray,
} from './module-array.js';
import { MultibufferFabric } from './multibuffer-fabric.js';

export const multibuffer = defineKind({
  role: fabricRole,
  name: 'multibuffer',
  doc: 'Memory modules under one controller, which writes each cell to the emptiest. Reads may collide.',
  source: THESIS,
  properties: arrayProperties,
  figures: {
    ...arrayFigures,
    read_alone: switchFigure(
      'share',
      'An estimate of `one_cycle` while all outputs are busy: exp(-ports / modules). At a lower throughput, raise it to that power.',
      (host, self) => Math.exp(-host.ports / arrayOf(self).shape!.modules),
    ),
  },
  metrics: arrayMetrics('reads'),
  curves: { cycle_histogram: cycleHistogram },
  rules: arrayRules,
  draw: (self, sketch) => drawArray(self, sketch, multibufferDrawing(arrayOf(self).shape), []),
  model(self): FabricModel {
    const model = arrayModel(self, { contention: 'read', latency: 0, schedulable: true });
    return { ...model, start: ({ datapath }) => new MultibufferFabric(self, datapath, model.shape!) };
  },
});
