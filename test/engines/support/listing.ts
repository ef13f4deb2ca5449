/** The generated part of docs/instructions.md. */
import { readFileSync } from 'node:fs';
import { comparableForms, type Form, formsByGroup } from './forms.ts';
import { readDigests, readRecordings } from './vectors.ts';

export const PAGE_FILE = new URL('../../../docs/instructions.md', import.meta.url);
const MARKER = '<!-- `npm run record` writes the rest of this page. -->\n';

const quoted = (forms: Form[]) => [...new Set(forms.map(({ mnemonic }) => `\`${mnemonic}\``))].sort().join(' ');

function table(groups: [string, Form[]][]): string {
  const rows = groups.map(([heading, forms]) => {
    const avx512 = forms.filter(({ features }) => features.some((name) => name.startsWith('AVX512')));
    return `| ${heading} | ${quoted(forms.filter((form) => !avx512.includes(form)))} | ${quoted(avx512)} |`;
  });
  return ['| Group | Without AVX-512 | AVX-512 |', '|---|---|---|', ...rows].join('\n');
}

/** The page as it should read, given the engine's table and the recording. */
export function currentPage(): string {
  const [written] = readFileSync(PAGE_FILE, 'utf8').split(MARKER);
  const digests = readDigests();
  const forms = comparableForms().flatMap(([, group]) => group);
  const unmet = forms.filter(({ name }) => !(name in digests));
  const cpus = readRecordings().map((each) => `- ${Object.keys(each.digests).length} on ${each.cpu}`);
  const rest = `\n\nThose CPUs lack some or all forms of ${quoted(unmet)}. These are tested against the scalar model alone, unless the host has them.`;
  return `${written}${MARKER}
Of the ${forms.length} forms, ${forms.length - unmet.length} have been recorded on hardware:

${cpus.join('\n')}${unmet.length > 0 ? rest : ''}

## The list

${table(formsByGroup())}
`;
}
