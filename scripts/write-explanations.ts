// Run by the build: a page for each rule and kind, so that the link on a finding works without a network.
import { mkdirSync, writeFileSync } from 'node:fs';
import { asMarkdown } from '../language/explain/article.js';
import { articles } from '../language/explain/articles.js';

mkdirSync('dist/explanations', { recursive: true });
for (const [name, article] of articles()) writeFileSync(`dist/explanations/${name}.md`, asMarkdown(article));
