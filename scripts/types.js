// Writes the library's declarations and those that they import: a small part of all, and none that needs a package.
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

export function writeTypes() {
  const { config } = ts.readConfigFile('scripts/tsconfig.library.json', ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, resolve('scripts'));
  const program = ts.createProgram(fileNames, options);
  const needed = new Set(fileNames.map((name) => resolve(name)));
  for (const source of needed) {
    const { emitSkipped } = program.emit(program.getSourceFile(source), (path, text) => {
      ts.sys.writeFile(path, text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (!fileName.startsWith('.'))
          throw new Error(`the library's types reach ${source}, which imports ${fileName}; users do not have that`);
        needed.add(resolve(dirname(source), fileName.replace(/\.js$/, '.ts')));
      }
    });
    if (emitSkipped) throw new Error(`the types of ${source} cannot be written`);
  }
}
