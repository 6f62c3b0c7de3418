import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { analyse } from '../../language/files/inputs.js';
import { FileFault } from '../../simulator/description/data-file.js';
import { folderWith } from '../support/folder.js';

const numbers = () => ({
  read: vi.fn((text) =>
    text.split('\n').map((line, index) => {
      if (Number.isNaN(Number(line))) throw new FileFault('a line is a number', { line: index + 1 });
      return Number(line);
    }),
  ),
});

function filesBeside(folder) {
  const [{ program }] = analyse([{ path: join(folder, 'a.switch'), text: 'let X = 1' }]);
  const load = (name, reader) => program.dataFiles.load(program.main.path, name, reader, program.main.root);
  return { files: program.dataFiles, load };
}

test('a file is found beside the design, and read again only once it has changed', () => {
  const folder = folderWith({ 'my data/n.txt': '\ufeff1\n2' });
  const reader = numbers();
  const { files, load } = filesBeside(folder);
  expect(load('my data\\n.txt', reader)).toEqual({ name: 'my data\\n.txt', content: [1, 2] });
  filesBeside(folder).load('my data/n.txt', reader);
  expect(reader.read).toHaveBeenCalledTimes(1);
  expect(files.areCurrent()).toBe(true);
  writeFileSync(join(folder, 'my data/n.txt'), '3');
  expect(files.areCurrent()).toBe(false);
  expect(filesBeside(folder).load('my data/n.txt', reader).content).toEqual([3]);
});

test('a missing or wrong file is a problem that names it', () => {
  const folder = folderWith({ 'n.txt': '1\nx' });
  const { files, load } = filesBeside(folder);
  const problem = (rule, message) => expect.objectContaining({ rule, message });
  expect(() => load('n.txt', numbers())).toThrow(problem('file_malformed', 'n.txt, line 2: a line is a number'));
  expect(() => load('m.txt', numbers())).toThrow(
    problem('file_unreadable', 'cannot read m.txt: there is no such file'),
  );
  expect(files.areCurrent()).toBe(true);
  writeFileSync(join(folder, 'm.txt'), '1');
  expect(files.areCurrent()).toBe(false);
});
