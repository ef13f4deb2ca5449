/**
 * `npm run bench:prove -- [--seconds CPU --to LENGTH --only PATTERN]` prints the table of docs/reference/proving.md: how far each
 * routine of the catalogue and of glibc is proved on one thread. The default is the CPU time of a minute on two cores.
 */
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { hasMeaning } from '../../src/contracts/meaning/standard.ts';
import type { Subject } from '../../src/harness/subject.ts';
import { loadSubjects } from '../../src/load/subjects.ts';
import { attempt, solver } from './attempt.ts';

const GLIBC = '/usr/lib/x86_64-linux-gnu/libc.a';
/** These differ from another variant only in a line or two, or at lengths that no proof reaches. */
const NEAR_COPIES = /_rtm|_chk|_l_|_erms|_no_vzeroupper/;

const text = (fallback: string | number) => ({ type: 'string', default: `${fallback}` }) as const;
const { values } = parseArgs({ options: { seconds: text(120), to: text(4096), only: text('') } });

const symbols = ['sse2', 'ssse3', 'sse4', 'avx', 'evex'].map((level) => `__*_${level}*`);
const glibc = existsSync(GLIBC) ? await loadSubjects([GLIBC], { symbols }) : [];
const COLUMNS = ['Catalogue, x86-64', 'Catalogue, x86', 'glibc, x86-64'];

function placeOf(subject: Subject): { column: number; variant: string } {
  const { routine, abi } = subject;
  if (glibc.includes(subject)) return { column: 2, variant: routine.symbol.replace(/^__[a-z]+_/, '') };
  return { column: abi.bits === 64 ? 0 : 1, variant: routine.name.split('/')[1] };
}

const rows = new Map<string, string[][]>();
for (const subject of [...(await loadSubjects([], {})), ...glibc]) {
  const { contract, routine } = subject;
  if (!hasMeaning(contract) || NEAR_COPIES.test(routine.symbol) || !new RegExp(values.only).test(routine.symbol))
    continue;
  const { proved, ending, reason = '', seconds } = await attempt(subject, Number(values.to), Number(values.seconds));
  console.error([routine.symbol, subject.abi.bits, proved, ending, seconds.toFixed(1), reason].join('\t'));
  const { column, variant } = placeOf(subject);
  const row = rows.get(contract.name) ?? COLUMNS.map((): string[] => []);
  row[column].push(`${variant} ${proved < 0 ? 'none' : proved}${reason ? ` (${ending})` : ''}`);
  rows.set(contract.name, row);
}
await solver.close();

const lines = [...rows].sort().map(([name, row]) => [name, ...row.map((cell) => cell.join(', '))]);
for (const cells of [['Function', ...COLUMNS], ['---', ...COLUMNS.map(() => '---')], ...lines])
  console.log(`| ${cells.join(' | ')} |`);
