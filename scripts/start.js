// A first tour: builds Crosspoint, then checks, draws and simulates one example.
import { execFileSync } from 'node:child_process';

const example = 'examples/rate-guarantees.switch';
const picture = 'dist/rate-guarantees.svg';
const node = (...words) => execFileSync(process.execPath, words, { stdio: 'inherit' });

node('scripts/install.js');
console.log('Building…');
node('scripts/build.js');
for (const words of [
  ['check', example],
  ['diagram', example, '-o', picture],
  ['simulate', example],
]) {
  console.log(`\n$ npx crosspoint ${words.join(' ')}`);
  node('dist/crosspoint.js', ...words);
}
console.log(`
The diagram is in ${picture}. To work on this design in VS Code:

  npm run package
  code --install-extension crosspoint.vsix
  code ${example}
`);
