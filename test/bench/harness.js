import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Simulates (or only checks) a design in a fresh process. Time is user CPU, as in the reference. */
export function measure(text, action = 'simulate') {
  return JSON.parse(execFileSync(process.execPath, [here('measure.js'), action], { input: text }));
}

let binary;

/** The hand-tuned C++ iSLIP loop: its port-slots per second, and its mean delay in slots. */
export function reference(ports, iterations, slots) {
  if (!binary) {
    mkdirSync(here('../../.cache'), { recursive: true });
    binary = here('../../.cache/islip_ref');
    execFileSync(process.env.CXX ?? 'g++', ['-O3', '-o', binary, here('islip_ref.cpp')]);
  }
  const words = String(execFileSync(binary, [ports, iterations, 0.9, slots, 1].map(String))).split(' ');
  return { speed: Number(words[5]), delay: Number(words[3]) };
}

export function median(values) {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}

export function uniformLoad(ports, fabric, slots, load = 0.9) {
  return `switch Lab { ports = ${ports}; rate = 10 Gbps; cell = 64 B; fabric = ${fabric} }
    experiment Speed on Lab { traffic Load: bernoulli { load = ${load} }; run = ${slots} slots }`;
}

export function printTable(title, rows) {
  const cells = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(String))];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  console.log(`\n${title}`);
  for (const row of cells) console.log(`  ${row.map((cell, column) => cell.padStart(widths[column])).join('   ')}`);
}
