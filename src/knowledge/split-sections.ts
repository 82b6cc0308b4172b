import { stripVTControlCharacters } from 'node:util';
import { cutText } from '../tools/shorten-json.js';

const FRONT_MATTER = /^(---|\+\+\+)[ \t]*\n(?=(?:#.*\n)*[\w-]+ *[:=])[\s\S]*?\n(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
const HASH_HEADING = /^ {0,3}(#{1,6})(?:\s|$)/;
const UNDERLINE = /^ {0,3}(?:=+|-{2,})$/;
const NOT_A_TITLE = /^(?:$| {4}|\s*(?:[-*+] |[>|]|```|~~~|[-=]{2}))/;

export interface Section {
  /** The section's own heading last, after those it stands under. Empty above the first heading. */
  headings: string[];
  text: string;
}

/** The parts of a Markdown or text document that lie between its headings, leaving out empty ones. */
export function splitSections(document: string): Section[] {
  const sections: Section[] = [];
  let trail: { level: number; title: string }[] = [];
  let lines: string[] = [];
  let fence: string | undefined;

  function endSection(): void {
    const text = lines
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .trim();
    if (/[\p{L}\p{N}]/u.test(text))
      sections.push({ headings: trail.map(({ title }) => title).filter(Boolean), text });
    lines = [];
  }

  function startSection(level: number, title: string): void {
    endSection();
    trail = [...trail.filter((above) => above.level < level), { level, title: plainTitle(title) }];
  }

  for (const line of linesOf(document)) {
    const marks = FENCE.exec(line)?.[1];
    const hashes = HASH_HEADING.exec(line)?.[1];
    if (fence) {
      if (marks?.startsWith(fence) && marks === line.trim()) fence = undefined;
      lines.push(line);
    } else if (hashes) {
      startSection(hashes.length, line.trim().slice(hashes.length));
    } else if (UNDERLINE.test(line) && !NOT_A_TITLE.test(lines.at(-1) ?? '') && !lines.at(-2)) {
      startSection(line.includes('=') ? 1 : 2, lines.pop() ?? '');
    } else {
      fence = marks;
      lines.push(line);
    }
  }
  endSection();
  return sections;
}

function linesOf(document: string): string[] {
  const text = stripVTControlCharacters(document)
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\t\n])\p{Cc}/gu, '')
    .trimStart();
  return text
    .replace(FRONT_MATTER, '')
    .split('\n')
    .map((line) => line.trimEnd());
}

const MAX_TITLE_CHARS = 200;

function plainTitle(title: string): string {
  return cutText(title, MAX_TITLE_CHARS)
    .replace(/\s(?:#+|\{#[\w-]+\})$/, '')
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/\*\*|`/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}
