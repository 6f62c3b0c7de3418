import { DefaultDocumentBuilder, inject, type LangiumDocument } from 'langium';
import {
  createDefaultModule,
  createDefaultSharedModule,
  type DefaultSharedModuleContext,
  type LangiumSharedServices,
} from 'langium/lsp';
import { CrosspointGeneratedSharedModule, SwitchGeneratedModule } from '../generated/module.js';
import { lexerModule } from '../syntax/services.js';
import { Analyses } from './analyses.js';
import { Completion } from './completion.js';
import { Checker, QuickFixes } from './diagnostics.js';
import { Hovers } from './hover.js';
import { Definitions, Lenses, Names } from './navigation.js';

/** Langium knows of no links between our files, so it is told which documents a change affects. */
class ImportAwareBuilder extends DefaultDocumentBuilder {
  constructor(
    shared: LangiumSharedServices,
    private readonly analyses: () => Analyses,
  ) {
    super(shared);
  }

  protected override shouldRelink(document: LangiumDocument, changedUris: Set<string>): boolean {
    return this.analyses().importsAny(document, changedUris);
  }
}

export function createEditorServices(context: DefaultSharedModuleContext): {
  shared: LangiumSharedServices;
  analyses: Analyses;
} {
  const shared: LangiumSharedServices = inject(createDefaultSharedModule(context), CrosspointGeneratedSharedModule, {
    workspace: {
      DocumentBuilder: (services: LangiumSharedServices) => new ImportAwareBuilder(services, () => analyses),
    },
  });
  const analyses = new Analyses(shared);
  const language = inject(createDefaultModule({ shared }), SwitchGeneratedModule, lexerModule, {
    references: { NameProvider: () => new Names() },
    validation: { DocumentValidator: () => new Checker(analyses) },
    lsp: {
      CompletionProvider: () => new Completion(analyses),
      HoverProvider: () => new Hovers(analyses),
      DefinitionProvider: () => new Definitions(analyses),
      CodeActionProvider: () => new QuickFixes(analyses),
      CodeLensProvider: () => new Lenses(analyses),
      // Langium's own would rename a declaration and none of its uses.
      RenameProvider: () => undefined,
      ReferencesProvider: () => undefined,
      DocumentHighlightProvider: () => undefined,
    },
  });
  shared.ServiceRegistry.register(language);
  return { shared, analyses };
}
