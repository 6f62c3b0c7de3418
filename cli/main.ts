import { fileURLToPath } from 'node:url';
import { Command, CommanderError, Option } from 'commander';
import { DEFAULT_TEMPLATE } from '../language/files/templates.js';
import { DataFileError, MalformedDesignError, UsageError } from '../language/library.js';
import manifest from '../package.json' with { type: 'json' };
import { checkCommand } from './check.js';
import { diagramCommand } from './diagram.js';
import { explainCommand } from './explain.js';
import { formatCommand } from './format.js';
import { initCommand, templateList } from './init.js';
import { FORMATS } from './output.js';
import { simulateCommand } from './simulate.js';
import { Status } from './status.js';
import { stderr, stdout } from './terminal.js';

const home = fileURLToPath(new URL('..', import.meta.url));

const format = (): Option =>
  new Option('--format <format>', 'how to write the results: text, or what the name after -o implies').choices(FORMATS);
const output = (): Option => new Option('-o, --output <file>', 'write to this file instead of standard output');
const set = (): Option =>
  new Option('--set <Path=value>', 'override a property or a constant; may be repeated').argParser(
    (setting, earlier: string[] = []) => [...earlier, setting],
  );

function exitingWith<Arguments extends unknown[]>(command: (...values: Arguments) => Status | Promise<Status>) {
  return async (...values: Arguments): Promise<void> => {
    process.exitCode = await command(...values);
  };
}

const program = new Command('crosspoint')
  .description('Checks, draws and simulates packet-switch designs.')
  .version(manifest.version)
  .showHelpAfterError('(add --help for the usage)')
  .configureOutput({ writeErr: (text) => stderr.print(text) })
  .exitOverride();

program
  .command('check')
  .description('report the errors and warnings of designs, without running them')
  .argument('<paths...>', '.switch files, or folders of them')
  .addOption(format())
  .addOption(output())
  .addOption(set())
  .option('--strict', 'fail on warnings too')
  .action(exitingWith(checkCommand));

program
  .command('simulate')
  .description('run the experiments of designs and judge their expectations')
  .argument('<paths...>', '.switch files, or folders of them')
  .option('--experiment <name>', 'run only this experiment')
  .addOption(format())
  .addOption(output())
  .option('--baseline <results.json>', 'fail if a metric has moved beyond its intervals here and in these results')
  .option('--report <file.html>', 'also write a page with the diagram, the plots and the design')
  .addOption(set())
  .action(exitingWith(simulateCommand));

program
  .command('diagram')
  .description('draw a design as SVG')
  .argument('<file>', 'a .switch file')
  .addOption(output())
  .addOption(set())
  .action(exitingWith(diagramCommand));

program
  .command('format')
  .description('lay designs out in the one style, in place')
  .argument('<paths...>', '.switch files, or folders of them')
  .option('--check', 'change nothing, and fail if a file is not formatted')
  .action(exitingWith(formatCommand));

program
  .command('explain')
  .description('say what a rule means and how to meet it, or what a kind has')
  .argument('<name>', 'a rule such as oversold_egress, or a kind such as islip')
  .action(exitingWith(explainCommand));

program
  .command('init')
  .description('start a design from a template; no file is ever overwritten')
  .argument('[template]', 'one of those below', DEFAULT_TEMPLATE)
  .option('-o, --output <file>', 'write to this file instead of TEMPLATE.switch')
  .addHelpText('after', () => `\nTemplates:\n${templateList(home)}`)
  .action(exitingWith((name: string, options: { output?: string }) => initCommand(home, name, options)));

program
  .command('lsp')
  .description('serve the language server protocol to an editor')
  .requiredOption('--stdio', 'speak over standard input and output')
  .addOption(new Option('--clientProcessId <id>', 'end when that process does').hideHelp())
  // The server reads these options itself.
  .action(() => import(new URL('server.js', import.meta.url).href));

try {
  await program.parseAsync();
  await stdout.flush();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Status.fine : Status.usage;
  } else if (error instanceof MalformedDesignError) {
    stderr.print(`${error.message}\n`);
    process.exitCode = Status.failed;
  } else if (error instanceof DataFileError) {
    stderr.print(`crosspoint: ${error.message}\n`);
    process.exitCode = Status.failed;
  } else {
    const known = error instanceof UsageError;
    stderr.print(`crosspoint: ${known ? '' : 'internal error, please report it: '}${(error as Error).message}\n`);
    if (process.env.CROSSPOINT_DEBUG) console.error(error);
    process.exitCode = known ? Status.usage : Status.internalError;
  }
}
