import {
  createDefaultCoreModule,
  createDefaultSharedCoreModule,
  EmptyFileSystem,
  inject,
  type LangiumCoreServices,
} from 'langium';
import { CrosspointGeneratedSharedModule, SwitchGeneratedModule } from '../generated/module.js';
import { SwitchLexer } from './lexer.js';
import { expectedTokensAsMessage } from './syntax-errors.js';

const lexerModule = { parser: { Lexer: (services: LangiumCoreServices) => new SwitchLexer(services) } };

let services: LangiumCoreServices | undefined;

/** A parser that stops at the first error. `parse.ts` recovers by whole statements, which gives clearer messages. */
export function strictServices(): LangiumCoreServices {
  if (services) return services;
  const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), CrosspointGeneratedSharedModule);
  services = inject(createDefaultCoreModule({ shared }), SwitchGeneratedModule, lexerModule, {
    parser: {
      ParserConfig: () => ({ maxLookahead: 2, recoveryEnabled: false }),
      ParserErrorMessageProvider: () => expectedTokensAsMessage,
    },
  });
  return services;
}
