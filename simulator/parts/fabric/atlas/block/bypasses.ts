/** Each path with what it does. Stages are those of an arrival, a departure or a credit on the same queue or group. */
export const BYPASSES = {
  credit_to_arriving_cell: 'A credit goes straight to a cell of its group that starts in the same cycle.',
  credit_to_stored_cell: 'A credit goes to a cell of its group that is being written, which no search can match.',
  tail_from_credit: 'An arrival or departure takes the cell in credit stage 3 as the tail.',
  tail_from_arrival: 'An arrival or departure takes the cell in arrival stage 2 as the tail.',
  valid_from_credit: 'An arrival takes its queue as occupied because of credit stage 3.',
  valid_from_arrival: 'An arrival takes its queue as occupied because of arrival stage 2.',
  valid_from_departure: 'An arrival takes its queue as empty because its last cell is in departure stage 2.',
  credit_tail_from_arrival: 'Credit stage 3 takes the cell in arrival stage 2 as the tail.',
  credit_valid_from_arrival: 'Credit stage 3 takes its queue as occupied because of arrival stage 2.',
  cancel_tail_write: 'An arrival leaves the tail to the credited cell that is linked behind it.',
  head_from_credit: 'The departure of a last cell writes the cell in credit stage 3 as the head.',
  keep_valid: 'The departure of a last cell leaves its queue occupied because of credit stage 3.',
  head_tail_write_through: 'The head-tail file returns what is written in the same cycle.',
  link_list_write_through: 'The link list returns what is written in the same cycle.',
  credit_table_write_through: 'The credit table returns what is written in the same cycle.',
  out_mask_search: 'A credit passes over a cell that has already left on its link.',
};
export type BypassName = keyof typeof BYPASSES;

export const BYPASS_NAMES = Object.keys(BYPASSES) as BypassName[];
export const Bypass = Object.fromEntries(BYPASS_NAMES.map((name, index) => [name, index])) as Record<
  BypassName,
  number
>;

/** Which paths are built, and how often each was called for. */
export class BypassPaths {
  readonly uses = new Float64Array(BYPASS_NAMES.length);
  private readonly missing: number;

  constructor(disabled: readonly BypassName[]) {
    this.missing = disabled.reduce((mask, name) => mask | (1 << Bypass[name]), 0);
  }

  /** Its condition holds. True if the path is there to be taken. */
  take(path: number): boolean {
    this.uses[path]++;
    return (this.missing & (1 << path)) === 0;
  }
}
