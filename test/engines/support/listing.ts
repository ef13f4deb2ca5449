/** The generated part of docs/instructions.md. */
import { readFileSync } from 'node:fs';
import { type Form, formsByGroup } from './forms.ts';
import { readRecording } from './vectors.ts';

export const PAGE_FILE = new URL('../../../docs/instructions.md', import.meta.url);
const MARKER = '<!-- `npm run record` writes the rest of this page. -->\n';

const quoted = (forms: Form[]) => [...new Set(forms.map(({ mnemonic }) => `\`${mnemonic}\``))].sort().join(' ');

function table(groups: [string, Form[]][]): string {
  const rows = groups.map(([heading, forms]) => {
    const avx512 = forms.filter(({ features }) => features.some((name) => name.startsWith('AVX512')));
    return `| ${heading} | ${quoted(forms.filter((form) => !avx512.includes(form)))} | ${quoted(avx512)} |`;
  });
  return ['| Group | Up to AVX2 | AVX-512 |', '|---|---|---|', ...rows].join('\n');
}

/** The page as it should read, given the engine's table and the recording. */
export function currentPage(): string {
  const [written] = readFileSync(PAGE_FILE, 'utf8').split(MARKER);
  const { cpu, digests } = readRecording();
  const groups = formsByGroup();
  const forms = groups.flatMap(([, group]) => group);
  const unmet = forms.filter(({ name }) => !(name in digests));
  const rest = unmet.length > 0 ? `\nThat CPU lacks ${quoted(unmet)}, so only the scalar model vouches there.` : '';
  return `${written}${MARKER}
Of the ${forms.length} forms, ${forms.length - unmet.length} have met hardware: ${cpu}.${rest}

## The list

${table(groups)}
`;
}
