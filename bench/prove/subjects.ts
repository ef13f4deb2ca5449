/** The routines that the prover's reach is measured on, and the table that the manual shows them in. */
import { existsSync } from 'node:fs';
import { hasMeaning } from '../../src/contracts/meaning/standard.ts';
import type { Subject } from '../../src/harness/subject.ts';
import { loadSubjects } from '../../src/load/subjects.ts';

const GLIBC = '/usr/lib/x86_64-linux-gnu/libc.a';
/** These differ from another variant only in a line or two. */
const NEAR_COPIES = /_rtm|_chk|_l_|_erms|_no_vzeroupper/;
const COLUMNS = ['Catalogue, x86-64', 'Catalogue, x86', 'glibc, x86-64'];

export async function subjectsLike(pattern: string): Promise<Subject[]> {
  const symbols = ['sse2', 'ssse3', 'sse4', 'avx', 'evex'].map((level) => `__*_${level}*`);
  const glibc = existsSync(GLIBC) ? await loadSubjects([GLIBC], { symbols }) : [];
  return [...(await loadSubjects([], {})), ...glibc].filter(
    ({ contract, routine: { symbol } }) =>
      hasMeaning(contract) && !NEAR_COPIES.test(symbol) && new RegExp(pattern).test(symbol),
  );
}

export function placeOf({ routine, abi }: Subject): { column: number; variant: string } {
  if (routine.symbol.startsWith('__')) return { column: 2, variant: routine.symbol.replace(/^__[a-z]+_/, '') };
  return { column: abi.bits === 64 ? 0 : 1, variant: routine.name.split('/')[1] };
}

/** A row for each function. */
export function tableOf(entries: { subject: Subject; text: string }[]): string {
  const names = [...new Set(entries.map(({ subject }) => subject.contract.name))].sort();
  const cell = (name: string, column: number): string =>
    entries
      .filter(({ subject }) => subject.contract.name === name && placeOf(subject).column === column)
      .map(({ text }) => text)
      .join(', ');
  const rows = names.map((name) => [name, ...COLUMNS.map((_, column) => cell(name, column))]);
  const all = [['Function', ...COLUMNS], ['---', ...COLUMNS.map(() => '---')], ...rows];
  return all.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
