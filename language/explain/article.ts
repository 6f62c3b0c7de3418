import { wrap } from './wrap.js';

export type Block = string | { code: string } | { terms: [term: string, meaning: string][] };

/** The explanation of a rule or a kind, for a terminal or as a page. Its prose marks code with backticks. */
export interface Article {
  title: string;
  /** What sort of thing it is about. */
  subtitle: string;
  sections: [heading: string, blocks: Block[]][];
}

function filled({ sections }: Article): Article['sections'] {
  const isEmpty = (block: Block): boolean => typeof block === 'object' && 'terms' in block && block.terms.length === 0;
  return sections.filter(([, blocks]) => !blocks.every(isEmpty));
}

export function asMarkdown(article: Article): string {
  const text = (block: Block): string => {
    if (typeof block === 'string') return block;
    if ('code' in block)
      return `\`\`\`text\n${block.code
        .split('\n')
        .flatMap((line) => wrap(line, 64))
        .join('\n')}\n\`\`\``;
    return block.terms.map(([term, meaning]) => `- \`${term}\`: ${meaning}`).join('\n');
  };
  const sections = filled(article).flatMap(([heading, blocks]) => [`## ${heading}`, ...blocks.map(text)]);
  return `${[`# ${article.title}`, article.subtitle, ...sections].join('\n\n')}\n`;
}

export function asText(article: Article, width: number): string {
  const indented = (text: string, by: number): string[] => wrap(text, width - by).map((line) => ' '.repeat(by) + line);
  const lines = (block: Block): string[] => {
    if (typeof block === 'string') return indented(block, 2);
    if ('code' in block) return block.code.split('\n').flatMap((line) => indented(line, 4));
    return block.terms.flatMap(([term, meaning]) => [`  ${term}`, ...indented(meaning, 6)]);
  };
  const sections = filled(article).map(([heading, blocks]) => [heading, ...blocks.flatMap(lines)].join('\n'));
  return `${[[article.title, ...wrap(article.subtitle, width)].join('\n'), ...sections].join('\n\n')}\n`;
}
