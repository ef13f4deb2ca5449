import { fencepost } from '../../support/command.ts';
import { BAD_STRLEN, GOOD_STRLEN, routine } from '../find/support.ts';

export const RIGHT = routine('ft_strlen', GOOD_STRLEN);
export const WRONG = routine('ft_strlen', BAD_STRLEN);
export const RIGHT_IN_C =
  'unsigned long ft_strlen(const char *s) { unsigned long n = 0; while (s[n]) n++; return n; }\n';

const COPY = 'xor ecx, ecx; .next: mov dl, [rbx + rcx]; mov [rax + rcx], dl; inc rcx; test dl, dl; jnz .next';

/** A right strdup, or one with the slips that are named. */
export function strdup(...slips: ('unchecked' | 'misaligned' | 'clobbers' | 'short')[]) {
  const when = (slip: (typeof slips)[number], code: string, otherwise = '') =>
    slips.includes(slip) ? code : otherwise;
  const body = [
    `push rbx; mov rbx, rdi; ${when('misaligned', 'push rax')}; ${when('clobbers', 'xor r12d, r12d')}`,
    `call strlen; lea rdi, [rax + 1]; ${when('short', 'cmp rdi, 9; jne .ask; dec rdi; .ask:')}; call malloc`,
    when('unchecked', '', 'test rax, rax; jz .done'),
    `${COPY}; .done: ${when('misaligned', 'pop rcx')}; pop rbx; ret`,
  ];
  return `extern strlen, malloc\n${routine('ft_strdup', body.join(';'))}`;
}

export const check = (cwd: string, args: string[], env = {}) =>
  fencepost(['check', ...args, '--depth', 'quick', '--jobs', '1'], { cwd, env });

/** Checks every folder of a class, and gives each one's marks in words, as well as the JSON. */
export function mark(cwd: string, folders: string[], options: string[], env = {}) {
  const run = check(cwd, [...folders, ...options, '--json'], env);
  const json = run.json();
  const words = ({ mark, faults }) => [mark, ...faults].join(' ');
  const marks = Object.fromEntries(json.projects.map((row) => [row.folder, row.marks.map(words).join(', ')]));
  return { ...run, json, marks };
}

export const foldersOf = (files: object) => [...new Set(Object.keys(files).map((path) => path.split('/')[0]))];
