/** A file that a design names, with what its reader made of it. Plain JSON. */
export interface DataFile<Content = unknown> {
  /** As the design writes it. */
  name: string;
  content: Content;
  /** Where a run finds a streamed file. */
  location?: string;
  /** The file is so long that `content` tells only of its beginning. A run surveys the rest before it starts. */
  sampled?: true;
}

/** Where in a file something is wrong. Lines count from 1, and offsets in bytes from 0. */
export type FilePlace = { line: number } | { offset: number };

/** What a reader throws. The message gives the cause and the form expected; its caller adds the file's name. */
export class FileFault extends Error {
  constructor(
    message: string,
    readonly place?: FilePlace,
  ) {
    super(message);
  }

  /** "trace.csv, line 12: …" */
  in(name: string): string {
    const { place, message } = this;
    const where = !place ? '' : 'line' in place ? `, line ${place.line}` : `, offset ${place.offset}`;
    return `${name}${where}: ${message}`;
  }
}

/** A streamed file turned out to be wrong, or had changed, once a run read it. The message names it. */
export class DataFileError extends Error {}

/** Runs a step that reads the file. */
export function reading<T>({ name }: DataFile, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof FileFault ? new DataFileError(error.in(name)) : error;
  }
}

/** The bytes of a file, in order. */
export interface ByteSource {
  /** The next bytes, which are valid until the next call. Empty at the end. */
  next(): Uint8Array;
}

interface FileFormat {
  /** What the file is, such as "a CSV table". */
  noun: string;
  /** A file name for completion to offer. */
  example: string;
}

/** Reads a file whole while the design is checked. */
export interface TextReader<Content> extends FileFormat {
  /** Gets the decoded text, without a byte-order mark, and gives plain JSON. Throws a `FileFault`. */
  read(text: string): Content;
}

/** For a file too long to hold: the design keeps a summary, and a run reads the file again as it goes. */
export interface StreamReader<Content> extends FileFormat {
  /** Gives plain JSON, and may stop early once it has seen `mostBytes`. Throws a `FileFault`. */
  survey(bytes: ByteSource, mostBytes: number): Pick<DataFile<Content>, 'content' | 'sampled'>;
}

export type FileReader<Content = unknown> = TextReader<Content> | StreamReader<Content>;
