import { readdirSync, statSync, type Dirent } from 'node:fs';
import { dirname, isAbsolute, join, normalize } from 'node:path';
import { AstUtils } from 'langium';
import { Analysis } from '../check/analysis.js';
import { FLAG_PATH, parseFlag, UsageError } from '../check/flags.js';
import { listedIn } from '../evaluation/listed.js';
import { nameOf, type Declared } from '../evaluation/names.js';
import { Program, type Workspace } from '../evaluation/program.js';
import { isConstant, isDeclaration, isExperiment, type Setting } from '../generated/ast.js';
import type { Input } from '../interface.js';
import { SourceFile, textOf } from '../syntax/source-file.js';
import { locateFile } from './locate-file.js';
import { readText, reasonOf } from './read-text.js';

const disk: Workspace = {
  resolve(from, name) {
    const path = name.replaceAll('\\', '/');
    return isAbsolute(path) ? normalize(path) : join(dirname(from), path);
  },
  read: readText,
  locate: locateFile,
};

function entriesOf(folder: string, lenient: boolean): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (lenient) return [];
    throw error;
  }
}

/** A `lenient` search passes over the folders that it cannot read. */
export function designsBelow(folder: string, lenient = false): string[] {
  return entriesOf(folder, lenient)
    .sort((left, right) => (left.name < right.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return ['node_modules', '.git'].includes(entry.name) ? [] : designsBelow(path, lenient);
      return entry.name.endsWith('.switch') ? [path] : [];
    });
}

function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

export function filesOf(input: Input): SourceFile[] {
  if (typeof input !== 'string') return [new SourceFile(normalize(input.path ?? 'design.switch'), input.text)];
  const paths = reading(input, () => (statSync(input).isDirectory() ? designsBelow(input) : [normalize(input)]));
  if (paths.length === 0) throw new UsageError(`there is no .switch file below ${input}`);
  return paths.map(
    (path) =>
      new SourceFile(
        path,
        reading(path, () => readText(path)),
      ),
  );
}

function declares(program: Program, flag: Setting): boolean {
  const isNamed = (node: Declared): boolean => nameOf(node) === flag.path.segments[0].text;
  return [...program.files.values()].some(({ root }) =>
    AstUtils.streamAst(root).some(
      (node) =>
        (isConstant(node) || isDeclaration(node) || isExperiment(node)) &&
        (isNamed(node) || listedIn(program, node).some(isNamed)),
    ),
  );
}

function changesSomething({ record, malformed }: Analysis, flag: Setting): boolean {
  return malformed || record.applied.has(flag) || record.meanings.get(flag.path.segments[0])?.is === 'constant';
}

/** Checks the inputs. Each of `settings` (`Path=value`) applies to the files that declare its first name. */
export function analyse(inputs: readonly Input[], settings: readonly string[] = []): Analysis[] {
  const flags = settings.map(parseFlag);
  const files = new Map(inputs.flatMap(filesOf).map((file) => [file.path, file]));
  const programs = [...files.values()].map((file) => new Program(file, disk));
  const strays = flags.filter((flag) => !programs.some((program) => declares(program, flag)));
  const analyses = programs.map(
    (program) =>
      new Analysis(
        program,
        flags.filter((flag) => strays.includes(flag) || declares(program, flag)),
      ),
  );
  const faulty = analyses.flatMap(({ diagnostics }) => diagnostics).find(({ file }) => file.path === FLAG_PATH);
  if (faulty) throw new UsageError(`--${faulty.file.text}: ${faulty.message}`);
  const idle = flags.find((flag) => !analyses.some((analysis) => changesSomething(analysis, flag)));
  if (idle) throw new UsageError(`--${textOf(idle)}: the design has no ${textOf(idle.path)} that this would change`);
  return analyses;
}
