import { Command, CommanderError, Option } from 'commander';
import { MalformedDesignError, UsageError } from '../language/library.js';
import manifest from '../package.json' with { type: 'json' };
import { checkCommand } from './check.js';
import { diagramCommand } from './diagram.js';
import { simulateCommand } from './simulate.js';
import { Status } from './status.js';

const format = (...more: string[]): Option =>
  new Option('--format <format>', 'how to print the results').choices(['text', 'json', ...more]).default('text');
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
  .exitOverride();

program
  .command('check')
  .description('report the errors and warnings of designs, without running them')
  .argument('<paths...>', '.switch files, or folders of them')
  .addOption(format())
  .addOption(set())
  .option('--strict', 'fail on warnings too')
  .action(exitingWith(checkCommand));

program
  .command('simulate')
  .description('run the experiments of designs and judge their expectations')
  .argument('<paths...>', '.switch files, or folders of them')
  .option('--experiment <name>', 'run only this experiment')
  .addOption(format('csv'))
  .option('--report <file.html>', 'also write a page with the diagram, the plots and the design')
  .addOption(set())
  .action(exitingWith(simulateCommand));

program
  .command('diagram')
  .description('draw a design as SVG')
  .argument('<file>', 'a .switch file')
  .option('-o, --output <file>', 'write to this file instead of standard output')
  .addOption(set())
  .action(exitingWith(diagramCommand));

// A reader that stops early, as `head` does, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? process.exitCode : Status.usage),
);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Status.fine : Status.usage;
  } else if (error instanceof MalformedDesignError) {
    process.stderr.write(`${error.message}\n`);
    process.exitCode = Status.failed;
  } else {
    const known = error instanceof UsageError;
    process.stderr.write(
      `crosspoint: ${known ? '' : 'internal error, please report it: '}${(error as Error).message}\n`,
    );
    if (process.env.CROSSPOINT_DEBUG) console.error(error);
    process.exitCode = known ? Status.usage : Status.internalError;
  }
}
