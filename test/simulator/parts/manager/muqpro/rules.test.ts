import { expect, test } from 'vitest';
import { expectBoundary, figure, findings, lab, rulesOf } from '../../../../support/designs.js';
import { alone, manager } from '../../../../support/muqpro.js';

const STREAM = 'variant = software; inputs = 1';
const CREDITS = 'flow_control = two_level; congested = 0..3; destination_credits = 8';

// prettier-ignore
test.each([
  ['cycle_budget_exceeded', 'link_rate = 424 Mbps; clock = 66 MHz', 'link_rate = 424 Mbps; clock = 65.9 MHz', 'takes 66 cycles'],
  ['cycle_budget_exceeded', 'link_rate = 424 Mbps; clock = 40 MHz; queue_sets = 1', 'link_rate = 424 Mbps; clock = 39.9 MHz; queue_sets = 1', 'takes 40 cycles'],
  ['cycle_budget_exceeded', `${STREAM}; link_rate = 265 Mbps`, `${STREAM}; link_rate = 266 Mbps`, 'takes 1.6 µs'],
  ['cycle_budget_exceeded', STREAM, `${STREAM}; workload = segmentation; packet = 4792 B; slowdown = 1.84`, 'takes 14.11 µs'],
  ['cycle_budget_tight', 'link_rate = 424 Mbps; clock = 85 MHz', 'link_rate = 424 Mbps; clock = 84.9 MHz', 'takes 85 cycles'],
  ['cycle_budget_tight', 'queue_sets = 1', '', 'is 81.79 cycles'],
  ['slow_pointer_sram', 'clock = 25 MHz; access_time = 30 ns', 'clock = 25 MHz; access_time = 30.1 ns', 'about 30 ns'],
  ['cells_exceed_budget', 'memory_budget = 3_617_821 bit', 'memory_budget = 3_617_820 bit', '8,192 cells'],
  ['pointer_exceeds_word', 'cells = 32_768', 'cells = 32_769', 'the empty bit one more'],
  ['pointer_exceeds_word', 'variant = fully_parallel; width = 5 bit; cells = 32; queues = 4', 'variant = fully_parallel; width = 5 bit; cells = 33; queues = 4', 'takes 6 bits'],
  ['pointer_exceeds_word', 'variant = fully_scalable; cells = 40_000', 'variant = fully_scalable; cells = 40_000; workload = reassembly', 'end-of-packet'],
  ['lists_exceed_sram', 'sram_words = 11_280', 'sram_words = 11_279', 'need 11,280 words'],
  ['lists_exceed_sram', 'cells = 32_768; queues = 16_384; queue_sets = 1', 'cells = 32_768; queues = 16_385; queue_sets = 1', '16 bits address 65,536'],
  ['lists_exceed_sram', 'queue_sets = 1; bases = [0, 63_488]', 'queue_sets = 1; bases = [0, 63_489]', '65,537'],
  ['regions_overlap', 'queue_sets = 1; bases = [2048, 0]', 'queue_sets = 1; bases = [2047, 0]', 'words 0..2047'],
  ['packet_exceeds_cells', 'workload = reassembly; cells = 10; packet = 472 B', 'workload = reassembly; cells = 10; packet = 473 B', 'takes 11 cells'],
  ['connections_collide', 'mapping = table', 'mapping = crc10', '2^24 identifiers onto 1,024'],
  ['connections_collide', 'mapping = fixed_bits; identifiers = [1, 1024]', 'mapping = fixed_bits; identifiers = [1, 1025]', '2 of 2'],
  ['congestion_takes_pool', `${CREDITS}; pool_credits = 33`, `${CREDITS}; pool_credits = 32`, 'can hold 32 credits'],
  ['congestion_takes_pool', 'flow_control = one_counter', 'flow_control = one_counter; congested = 5', 'all 32 credits'],
  ['too_many_active_flows', 'active_flows = 1024', 'active_flows = 1025', '1,024 queues'],
  ['muqpro_misfit', 'flow_control = two_level; active_flows = 341', 'flow_control = two_level; active_flows = 342', 'need 1,026 queues'],
  ['muqpro_misfit', 'queues = 2; identifiers = [1, 2]', 'queues = 2; identifiers = [1, 2, 3]', 'need 3 queues'],
  ['muqpro_misfit', 'identifiers = [1, 2]', 'identifiers = [1, 1]', '1 different identifier'],
  ['muqpro_misfit', 'program = top', 'program = top; variant = fully_parallel', 'no instruction top'],
  ['muqpro_misfit', 'workload = program; cells = 5', 'workload = program; cells = 4', 'needs 5 cells'],
  ['muqpro_misfit', 'queue_sets = 1; bases = [0, 9000]', 'bases = [0, 9000]', '4 regions'],
  ['muqpro_misfit', 'workload = reassembly; packet_marking = packet_queues', 'workload = reassembly; packet_marking = packet_queues; queue_sets = 1', 'second queue set'],
  ['muqpro_misfit', 'mapping = selected_bits; bits = 3', 'mapping = selected_bits', 'needs bits'],
  ['muqpro_misfit', 'flow_control = one_counter; congested = 1023', 'flow_control = one_counter; congested = 1024', 'no connection 1024'],
  ['muqpro_option_unused', 'variant = software; slowdown = 2', 'slowdown = 2', 'the variant is muqpro_1'],
  ['muqpro_option_unused', 'flow_control = one_counter; pool_credits = 2', 'pool_credits = 2', 'no flow_control'],
  ['muqpro_option_unused', 'workload = queues; backlog = 2 packets', 'backlog = 2 packets', 'only queues'],
])('%s: "%s" passes and "%s" does not', (rule, passing, failing, text) => {
  expect(expectBoundary(rule, manager(passing), manager(failing)).message).toContain(text);
});

test('AAL-5 takes packets of up to 65,535 B', () => {
  const sized = (bytes) => alone('', `poisson { load = 0.5; size = ${bytes} B }`);
  expect(expectBoundary('traffic_misfit', sized(65_535), sized(65_536)).message).toContain('at most 65,535 B');
});

test('a class needs a connection of that priority', () => {
  const ofClass = (priority) => alone('active_flows = 3', `poisson { load = 0.5; class = ${priority} }`);
  expectBoundary('traffic_option_unused', ofClass(2), ofClass(3));
});

test('selected bits keep apart what the lowest bits fold together', () => {
  const colliding = (mapping) =>
    figure(manager(`identifiers = 0..65_535 step 64; mapping = ${mapping}`), 'M.colliding_connections');
  expect(['fixed_bits', 'selected_bits; bits = 6..15', 'crc10', 'cam'].map(colliding)).toEqual([1024, 0, 0, 0]);
});

test('in a switch the ports are its links', () => {
  const at = (body) => lab(4, 'output_queued', `egress = { manager = muqpro { ${body} } }`);
  // 10 Gbps of 64 B cells at 16 cycles each.
  expectBoundary('slow_manager', at('clock = 312.5 MHz'), at('clock = 312 MHz'));
  expect(findings(at('clock = 312.5 MHz'))).toEqual([]);
  expect(rulesOf(at('clock = 312.5 MHz; admission = selective_discard'))).toEqual(['muqpro_option_unused']);
  expect(figure(at(''), 'Lab.sram_bits')).toBe(4 * 144_413);
});
