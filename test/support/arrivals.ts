import fc from 'fast-check';
import { expect } from 'vitest';

/** A number of ports, and for each slot the egress of the cell at each ingress, or null. */
export const arrivalTraces = (portCounts = [2, 3, 4, 8], slots = 40) =>
  fc.constantFrom(...portCounts).chain((ports) => {
    const row = fc.array(fc.option(fc.nat(ports - 1), { freq: 6 }), { minLength: ports, maxLength: ports });
    return fc.record({ ports: fc.constant(ports), rows: fc.array(row, { maxLength: slots, size: 'max' }) });
  });

export const countCells = (rows) => rows.flat().filter((output) => output !== null).length;

/** No two of the cells agree in all of `fields`. */
export function expectDistinct(cells, ...fields) {
  expect(new Set(cells.map((cell) => fields.map((field) => cell[field]).join())).size).toBe(cells.length);
}

/** The cells of each port pair and group leave in the order in which they came. */
export function expectInOrder(cells) {
  const last = new Map();
  const overtaken = cells.filter(({ input, output, group, arrival }) => {
    const key = `${input} ${output} ${group}`;
    const late = arrival <= (last.get(key) ?? -1);
    last.set(key, arrival);
    return late;
  });
  expect(overtaken).toEqual([]);
}
