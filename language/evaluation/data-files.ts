import type { AstNode } from 'langium';
import { FileFault, type DataFile, type FileReader } from '../../simulator/description/data-file.js';
import { bytesOnDisk } from '../../simulator/run/disk.js';
import { Problem } from './problem.js';
import type { Workspace } from './program.js';

const MOST_REMEMBERED = 32;

/** A file as it is now. While `version` stays the same, so does what a reader makes of it. */
interface Opened {
  version: string;
  read(): Omit<DataFile, 'name'>;
}

type Reading = { version: string; reader: FileReader } & ({ file: Omit<DataFile, 'name'> } | { fault: FileFault });

/** The editor evaluates at every keystroke, and the files change far less often. */
const remembered = new Map<string, Reading>();

function readingOf(path: string, reader: FileReader, { version, read }: Opened): Reading {
  const key = `${reader.noun} ${path}`;
  let reading = remembered.get(key);
  if (reading?.reader === reader && reading.version === version) return reading;
  try {
    reading = { version, reader, file: read() };
  } catch (error) {
    if (!(error instanceof FileFault)) throw error;
    reading = { version, reader, fault: error };
  }
  if (remembered.size >= MOST_REMEMBERED) remembered.delete(remembered.keys().next().value!);
  remembered.set(key, reading);
  return reading;
}

/** The data files that a program names. Each is read once, however many parts and points use it. */
export class DataFiles {
  private readonly uses = new Map<string, Map<FileReader, Reading | Error>>();

  constructor(private readonly workspace: Workspace) {}

  /** Also those that could not be read: the editor checks again when one appears. */
  get paths(): string[] {
    return [...this.uses.keys()];
  }

  /** By path: the text of each file that was read whole, or where a streamed one is. */
  contents(): [string, { text: string } | { location: string }][] {
    return [...this.uses].flatMap(([path, byReader]): ReturnType<DataFiles['contents']> => {
      const [reading] = byReader.values();
      if (!('file' in reading)) return [];
      const { location } = reading.file;
      return [[path, location === undefined ? { text: reading.version } : { location }]];
    });
  }

  pathOf(from: string, name: string): string {
    return this.workspace.resolve(from, name);
  }

  /** `name` is relative to the file at `from`. What is wrong with it is a problem at `node`. */
  load<Content>(from: string, name: string, reader: FileReader<Content>, node: AstNode): DataFile<Content> {
    const path = this.pathOf(from, name);
    const byReader = this.uses.get(path) ?? new Map<FileReader, Reading | Error>();
    this.uses.set(path, byReader);
    if (!byReader.has(reader)) {
      const opened = this.open(path, reader);
      byReader.set(reader, opened instanceof Error ? opened : readingOf(path, reader, opened));
    }
    const reading = byReader.get(reader)!;
    if (reading instanceof Error) throw new Problem('file_unreadable', node, `cannot read ${name}: ${reading.message}`);
    if ('fault' in reading) throw new Problem('file_malformed', node, reading.fault.in(name));
    return { name, ...reading.file } as DataFile<Content>;
  }

  /** Whether every file is still as it was read. */
  areCurrent(): boolean {
    const stateOf = (each: { version: string } | Error): string => ('version' in each ? each.version : each.message);
    return [...this.uses].every(([path, byReader]) =>
      [...byReader].every(([reader, reading]) => stateOf(this.open(path, reader)) === stateOf(reading)),
    );
  }

  private open(path: string, reader: FileReader): Opened | Error {
    try {
      if ('read' in reader) {
        const text = this.workspace.read(path);
        return { version: text, read: () => ({ content: reader.read(text) }) };
      }
      const { location, version } = this.workspace.locate(path);
      const { mostSurveyedBytes = Infinity } = this.workspace;
      return { version, read: () => ({ location, ...reader.survey(bytesOnDisk(location), mostSurveyedBytes) }) };
    } catch (error) {
      return error as Error;
    }
  }
}
