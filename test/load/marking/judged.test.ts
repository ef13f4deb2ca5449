import { expect, it } from 'vitest';
import { GOOD_STRLEN, projectMaker, routine } from '../find/support.ts';
import { foldersOf, mark, RIGHT, WRONG } from './support.ts';

const make = projectMaker();
const caller = `extern ft_strlen\n${routine('my_strlen', 'jmp ft_strlen')}`;

it('judges the required symbol itself, whatever else a submission holds', () => {
  const files = {
    'alias/a.asm': `global ft_strlen\nft_strlen:\n${routine('strlen', GOOD_STRLEN)}`,
    'bonus/a.asm': RIGHT + routine('ft_memset', 'ud2'),
    'broken-draft/ft_strlen.asm': RIGHT,
    'broken-draft/old/ft_strlen.asm': '?!',
    'broken/ft_strlen.asm': '?!',
    'broken/ft_strlen_old.asm': RIGHT,
    'data/a.asm': routine('ft_strlen_ok', GOOD_STRLEN),
    'data/b.asm': 'global ft_strlen\nsection .data\nft_strlen: dq 0\n',
    'draft/ft_strlen.asm': RIGHT,
    'draft/experiment.asm': WRONG,
    'draft/b.asm': routine('my_strlen', 'ud2'),
    'namesake/a.asm': WRONG + routine('my_strlen', GOOD_STRLEN),
    'twice/a.asm': RIGHT,
    'twice/b.asm': WRONG,
  };
  const { marks, json } = mark(make(files), foldersOf(files), ['--require', 'ft_strlen', '--strict']);
  expect(marks).toEqual({
    alias: 'pass',
    bonus: 'pass',
    'broken-draft': 'pass',
    broken: 'did not build',
    data: 'missing',
    draft: 'pass',
    namesake: 'fail wrong-result',
    twice: 'fail wrong-result',
  });
  expect(json.missing[0].reason).toBe('data/b.asm exports that name, but no code follows it');
  expect(json.skipped).toContainEqual({
    routine: 'bonus/a.asm',
    symbol: 'ft_memset',
    reason: 'it is not required',
    excluded: true,
  });
});

it('has a column for each required symbol, and links none with a draft', () => {
  const files = {
    'a/call.asm': caller,
    'a/call_old.asm': WRONG,
    'a/len.asm': RIGHT,
    'b/a.asm': RIGHT + routine('ft_write'),
  };
  const { json } = mark(make(files), ['a', 'b'], ['--require', 'ft_strlen,my_strlen,ft_write']);
  expect(json.projects.map((row) => row.functions)).toEqual([
    { ft_strlen: 'pass', ft_write: 'missing', my_strlen: 'pass' },
    { ft_strlen: 'pass', ft_write: 'not checked', my_strlen: 'missing' },
  ]);
});

it("still checks the rest of the user's own project", () => {
  const { status, marks } = mark(
    make({ 'lib/a.asm': RIGHT + routine('ft_memset', 'ud2') }),
    ['lib'],
    ['--require', 'ft_strlen'],
  );
  expect([status, marks]).toEqual([1, { lib: 'pass' }]);
});

it('gives --as to a required symbol whose name tells nothing', () => {
  const files = { 'a/a.asm': routine('size', GOOD_STRLEN) + routine('helper'), 'b/a.asm': routine('size') };
  expect(mark(make(files), ['a', 'b'], ['--require', 'size', '--as', 'strlen']).marks).toEqual({
    a: 'pass',
    b: 'fail wrong-result',
  });
});
