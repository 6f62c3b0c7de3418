import type { AstNode } from 'langium';
import { FileFault, type TextReader } from '../../simulator/description/data-file.js';
import { WholeTable } from '../../simulator/files/whole-table.js';
import { GROUP_TABLE } from '../../simulator/parts/group/group-file.js';
import type { DataFiles } from '../evaluation/data-files.js';
import { Problem } from '../evaluation/problem.js';
import { GroupRows } from './group-rows.js';
import { TableFile } from './table-file.js';

const rows: TextReader<{ text: string; table: WholeTable<string> | FileFault }> = {
  noun: 'the rows of a table of groups',
  example: '',
  read(text) {
    try {
      return { text, table: new WholeTable(text, GROUP_TABLE, ['name', 'from', 'sla']) };
    } catch (error) {
      if (error instanceof FileFault) return { text, table: error };
      throw error;
    }
  },
};

/** The tables of groups that a program names. Each has a tree for each part that names it. */
export class Tables {
  private readonly byOwner = new Map<AstNode, Map<string, TableFile>>();

  constructor(private readonly dataFiles: DataFiles) {}

  get files(): TableFile[] {
    return [...this.byOwner.values()].flatMap((byPath) => [...byPath.values()]);
  }

  /** `name` is relative to the file at `from`, and is written at `node`. */
  load(owner: AstNode, from: string, name: string, node: AstNode): TableFile {
    const path = this.dataFiles.pathOf(from, name);
    const byPath = this.byOwner.get(owner) ?? new Map<string, TableFile>();
    this.byOwner.set(owner, byPath);
    if (byPath.has(path)) return byPath.get(path)!;
    const { text, table } = this.dataFiles.load(from, name, rows, node).content;
    const file = new TableFile(path, text, node, table instanceof FileFault ? undefined : table);
    // Its rows belong to that part, as if they stood in its body.
    Object.assign(file.root, { $container: owner });
    if (table instanceof FileFault) {
      const span = file.lineSpan(table.place && 'line' in table.place ? table.place.line : 1);
      file.faults.push(new Problem('file_malformed', { file, span }, table.message));
    } else {
      new GroupRows(file).read();
    }
    byPath.set(path, file);
    return file;
  }
}
