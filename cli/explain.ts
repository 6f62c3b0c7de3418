import { kindsOf, ROLES } from '../simulator/catalogue.js';
import { formatList } from '../simulator/description/format.js';
import { closest } from '../language/evaluation/suggest.js';
import { asText } from '../language/explain/article.js';
import { articles } from '../language/explain/articles.js';
import { UsageError } from '../language/library.js';
import { Status } from './status.js';
import { stdout } from './terminal.js';

const WIDEST = 100;
const MOST_SUGGESTIONS = 8;

function advice(name: string, names: string[]): string {
  const kinds = ROLES.filter(({ keyword }) => keyword === name).flatMap(kindsOf);
  if (kinds.length > 0)
    return `${name} is a role; its kinds are ${formatList(
      kinds.map((kind) => kind.name),
      'and',
      Infinity,
    )}`;
  const containing = names.filter((each) => name.length > 3 && each.includes(name));
  const nearest = containing.length > 0 ? formatList(containing, 'or', MOST_SUGGESTIONS) : closest(name, names);
  return `there is no rule or kind ${name}; ${nearest ? `did you mean ${nearest}?` : 'a finding names its rule after its severity'}`;
}

export function explainCommand(name: string): Status {
  const all = articles();
  const article = all.get(name);
  if (!article) throw new UsageError(advice(name, [...all.keys()]));
  stdout.print(asText(article, Math.min(WIDEST, process.stdout.columns || WIDEST)));
  return Status.fine;
}
