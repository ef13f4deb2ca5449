/** The manual's list of instructions, which `npm run record` writes. */
import { comparableForms, type Form, formsByGroup } from './forms.ts';
import { readDigests, readRecordings } from './vectors.ts';

export const LIST_FILE = new URL('../../../docs/reference/mnemonics.txt', import.meta.url);

const isAvx512 = ({ features }: Form) => features.some((name) => name.startsWith('AVX512'));

function section(heading: string, forms: Form[]): string[] {
  const mnemonics = [...new Set(forms.map(({ mnemonic }) => mnemonic))].sort().join(' ');
  return forms.length === 0 ? [] : [`${heading}:\n${mnemonics.replace(/(.{1,116})( |$)/g, '  $1\n')}`];
}

/** The list as it should read, given the engine's table and the recording. */
export function currentList(): string {
  const digests = readDigests();
  const forms = comparableForms().flatMap(([, group]) => group);
  const unmet = forms.filter(({ name }) => !(name in digests));
  const cpus = readRecordings().map((each) => `  ${Object.keys(each.digests).length} on ${each.cpu}\n`);
  return [
    'The instructions of the built-in engine. `npm run record` writes this file.\n',
    `Of the ${forms.length} forms, ${forms.length - unmet.length} have been recorded on hardware:\n${cpus.join('')}`,
    ...section('Tested against the scalar model alone, unless the host has them', unmet),
    ...formsByGroup().flatMap(([heading, group]) => [
      ...section(
        heading,
        group.filter((form) => !isAvx512(form)),
      ),
      ...section(`${heading}, in AVX-512`, group.filter(isAvx512)),
    ]),
  ].join('\n');
}
