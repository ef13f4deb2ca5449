import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fencepost } from '../../support/command.ts';
import { describeWith } from '../../support/system.ts';
import { projectMaker, routine } from '../find/support.ts';
import { check, foldersOf, mark, RIGHT, strdup } from './support.ts';

const make = projectMaker();
const using = (name: string, body = `jmp ${name}`) => `extern ${name}\n${routine('ft_strlen', body)}`;
const FORBIDDEN = 'fail forbidden-call';

const files = {
  'call/a.asm': using('strlen', 'push rax; call strlen wrt ..plt; pop rcx; ret'),
  'catalogue/a.asm': using('fp_strlen_sse2'),
  'helper/a.asm': using('help'),
  'helper/b.asm': `extern _strlen\n${routine('help', 'jmp _strlen')}`,
  'other/a.asm': using('strnlen', 'or rsi, -1; jmp strnlen'),
  'pointer/a.asm': `${using('strlen', 'jmp [rel .to]')}section .data\n.to: dq strlen\n`,
  'same-file/a.asm': RIGHT + strdup(),
};
const cwd = make(files);

it('fails a submission that reaches the function that it is meant to write, by any way', () => {
  const { status, marks, json } = mark(cwd, foldersOf(files), ['--require', 'ft_strlen']);
  expect(marks).toEqual({
    call: FORBIDDEN,
    catalogue: FORBIDDEN,
    helper: FORBIDDEN,
    other: 'pass',
    pointer: FORBIDDEN,
    'same-file': 'pass',
  });
  expect(status).toBe(1);
  expect(json.results[0]).toMatchObject({
    verdict: 'fail',
    inconclusive: [],
    forbiddenCall: { location: 'call/a.asm:5' },
  });
});

it('allows just what --may-call names, and a function never to itself for the sake of another', () => {
  const marksWith = (list: string) =>
    mark(cwd, ['call', 'other', 'same-file'], ['--require', 'ft_strlen,ft_strdup', '--may-call', list]).marks;
  expect(marksWith('strlen,malloc')).toEqual({
    call: `missing, ${FORBIDDEN}`,
    other: `missing, ${FORBIDDEN}`,
    'same-file': 'pass, pass',
  });
  expect(marksWith('strnlen')).toMatchObject({ other: 'missing, pass', 'same-file': `${FORBIDDEN}, pass` });
});

it("leaves the user's own project free, unless --may-call is given", () => {
  expect(check(cwd, ['call']).status).toBe(0);
  const { status, stdout } = check(cwd, ['call', '--may-call', '']);
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining('it uses strlen, and may call nothing outside its project'),
  ]);
});

it('holds for a proof too', () => {
  const { status, stdout } = fencepost(
    ['prove', 'catalogue', '--may-call', 'malloc', '--lengths', '0-2', '--jobs', '1'],
    { cwd },
  );
  expect([status, stdout]).toEqual([1, expect.stringContaining('forbidden-call')]);
});

describeWith(['gcc'], "a teacher's twin", () => {
  const bump = (op: string, name = 'bump') =>
    routine(name, `test rsi, rsi; jz .end; .next: ${op} byte [rdi]; inc rdi; dec rsi; jnz .next; .end: ret`);
  const root = make({
    'twin.c': '#include <stddef.h>\nvoid plain(char *d, size_t n) { while (n--) d[n]++; }\n',
    'right/a.asm': bump('inc'),
    'own-twin/a.asm': bump('dec') + bump('dec', 'plain'),
    'jumps/a.asm': `extern plain\n${routine('bump', 'jmp plain')}`,
  });

  it.each([[['--against', 'twin.c']], [['--against', 'plain', '--with', 'twin.c']]])(
    'is neither called nor replaced, with %j',
    (twin) => {
      const { marks, json } = mark(
        root,
        ['right', 'own-twin', 'jumps'],
        ['--require', 'bump', ...twin, '--feedback', 'out'],
      );
      expect(marks).toEqual({ right: 'pass', 'own-twin': 'fail wrong-result', jumps: FORBIDDEN });
      expect(json.projects[0].functions).toEqual({ bump: 'pass' });
      expect(readFileSync(join(root, 'out/own-twin.md'), 'utf8')).toMatch(/again: .* \.\.\/twin\.c/);
    },
  );
});
