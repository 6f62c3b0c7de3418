import { escapeXml } from '../diagram/markup.js';

/** An HTML element around text, which stays text. */
export function element(tag: string, text: string, className?: string): string {
  return `<${tag}${className ? ` class="${className}"` : ''}>${escapeXml(text)}</${tag}>`;
}
