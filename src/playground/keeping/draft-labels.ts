import type { Draft } from './store.ts';

const WHEN = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });
const LONGEST_QUOTE = 32;

export const routineNameIn = (source: string): string => /^[ \t]*([a-z_]\w*):/im.exec(source)?.[1] ?? 'code';

const linesOf = ({ state }: Draft): string[] =>
  state.code.source
    .split('\n')
    .map((line) => line.trim().replace(/\s+/g, ' '))
    .filter(Boolean);

/** For each draft, the first of its lines that the fewest others have, unless all have it. */
function tellingLines(namesakes: readonly Draft[]): (string | undefined)[] {
  const texts = namesakes.map((draft) => [...new Set(linesOf(draft))]);
  const counts = new Map<string, number>();
  for (const line of texts.flat()) counts.set(line, (counts.get(line) ?? 0) + 1);
  const countOf = (line: string): number => counts.get(line) ?? 0;
  return texts.map(
    (lines) => lines.filter((line) => countOf(line) < texts.length).sort((a, b) => countOf(a) - countOf(b))[0],
  );
}

/** No two are the same. Drafts of one name each quote a line that sets them apart. */
export function draftLabels(all: readonly Draft[], nameOf: (draft: Draft) => string): Map<Draft, string> {
  const names = all.map(nameOf);
  const labels = new Map<Draft, string>();
  for (const name of new Set(names)) {
    const namesakes = all.filter((_, at) => names[at] === name);
    const uses = new Map<string, number>();
    for (const [at, line] of tellingLines(namesakes).entries()) {
      const quote = line && line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}…` : line;
      const label = `${name}${quote ? `, with “${quote}”` : ''} (${WHEN.format(namesakes[at].savedAt)})`;
      const use = (uses.get(label) ?? 0) + 1;
      uses.set(label, use);
      labels.set(namesakes[at], use > 1 ? `${label} #${use}` : label);
    }
  }
  return labels;
}
