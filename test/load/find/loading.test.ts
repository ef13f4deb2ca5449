import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exclusions } from '../../../src/load/select/rules.ts';
import { Targets } from '../../../src/load/targets.ts';
import { fencepost } from '../../support/command.ts';
import { describeWith } from '../../support/system.ts';
import { expectReplay, functions } from '../loading.ts';
import { projectMaker, routine } from './support.ts';

const make = projectMaker();

/** Loads targets within a folder, and tells what came of each project with paths from that folder. */
async function survey(root: string, options = {}, targets = ['']) {
  const short = (text: string) => text.replaceAll(`${root}/`, '');
  const all = [];
  const paths = targets.map((each) => join(root, each));
  for await (const project of new Targets(paths, { functions, assembler: 'keystone', ...options }).load()) {
    all.push({
      ...project,
      checked: project.routines.map((each) => short(`${each.name} ${each.symbol} ${each.function}`)),
      skips: project.skipped.map((each) => each.symbol),
      left: project.leftOut.map((each) => short(each.file)),
      messages: project.errors.map((each) => short(each.message)),
      linked: project.routines.map(({ replay }) => replay.filter((_, at) => replay[at - 1] === '--with').map(short)),
    });
  }
  return all;
}

const surveyOne = async (files, options = {}, targets = undefined) => (await survey(make(files), options, targets))[0];
const calling = (name: string, callee: string) => `extern ${callee}\n${routine(name, `mov rax, rdi; jmp ${callee}`)}`;

describe('a folder', () => {
  it('leaves out hidden folders, dependencies, other processors, unrelated C and what was built', async () => {
    const strlen = routine('strlen');
    const files = ['.git/a.asm', 'aarch64/a.s', 'main.c', 'node_modules/a.asm', 'obj/a.o', 'tests/strlen.c'];
    const { checked, left, messages } = await surveyOne({
      'src/a.asm': strlen,
      ...Object.fromEntries(files.map((file) => [file, '?'])),
    });
    expect([checked, left.sort(), messages]).toEqual([
      ['src/a.asm strlen strlen'],
      ['aarch64', 'main.c', 'node_modules', 'obj/a.o', 'tests/strlen.c'],
      [],
    ]);
  });

  it('takes C whose name suggests string routines', async () => {
    const files = ['ft_strlen.c', 'kmem.c', 'memory.c', 'str_utils.c', 'string.c'];
    const { errors, left } = await surveyOne(
      Object.fromEntries([...files, 'stream.c', 'struct.c'].map((file) => [file, ''])),
    );
    expect([errors.length, left]).toEqual([files.length, ['stream.c', 'struct.c']]);
  });

  it('finds its own include folders, and leaves out what is only included', async () => {
    const { checked, messages, routines } = await surveyOne({
      'src/a.asm': `%include "macro/body.asm"\n${routine('strlen', 'BODY')}`,
      'private/macro/body.asm': '%include "end.asm"\n%macro BODY 0\nmov rax, rdi\nEND\n%endmacro\n',
      'other/end.asm': '%define END ret\n',
    });
    expect([checked, messages]).toEqual([['src/a.asm strlen strlen'], []]);
    await expectReplay(routines[0]);
  });

  it('says so when a file in the current folder hides a nearer include', () => {
    const cwd = make({
      'end.inc': '%define END ret\n',
      'part/inc/end.inc': '%define END ret\n%define LAST ret\n',
      'part/src/a.asm': `%include "end.inc"\n${routine('strlen', 'END')}`,
      'part/src/b.asm': `%include "end.inc"\n${routine('memset', 'LAST 0')}`,
    });
    const reportIn = (folder) =>
      JSON.parse(fencepost(['check', '.', '--depth', 'quick', '--json'], { cwd: join(cwd, folder) }).stdout);
    const doubt = 'end.inc was taken from the current folder. If part/inc/end.inc is meant';
    const { results, errors } = reportIn('.');
    expect(results[0].notes.join()).toContain(doubt);
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining(doubt)]);
    const inside = reportIn('part');
    expect([inside.errors, inside.results.length]).toEqual([[], 2]);
    expect(JSON.stringify(inside)).not.toContain('current folder');
  });

  it('keeps an included file that is a routine in its own right', async () => {
    const { checked } = await surveyOne({
      'memcpy.asm': `%ifndef NAME\n%define NAME memcpy\n%endif\n${routine('NAME')}`,
      'memmove.asm': '%define NAME memmove\n%include "memcpy.asm"\n',
    });
    expect(checked).toEqual(['memcpy.asm memcpy memcpy', 'memmove.asm memmove memmove']);
  });

  it('follows no link to a folder, and none out of the project', async () => {
    const [root, other] = [make({ 'a.asm': routine('strlen') }), make({ 'b.asm': routine('strlen') })];
    symlinkSync(root, join(root, 'loop'));
    symlinkSync(join(other, 'b.asm'), join(root, 'b.asm'));
    expect(await survey(root)).toMatchObject([{ checked: ['a.asm strlen strlen'], left: ['b.asm', 'loop'] }]);
  });

  it('guesses from the name of a file, but never takes a test for the routine', async () => {
    const { checked, skips } = await surveyOne({
      'memset.asm': routine('main'),
      'strlen.asm': routine('length'),
      'test_strlen.asm': routine('test_strlen'),
    });
    expect([checked, skips]).toEqual([['strlen.asm length strlen'], ['test_strlen']]);
  });

  it('reports a bad file, and goes on', async () => {
    const { checked, messages, unbuilt } = await surveyOne({
      'a.asm': routine('strcpy', 'call strlen; mvo rax, 1'),
      'b.asm': routine('strlen'),
    });
    expect([checked, unbuilt]).toEqual([['b.asm strlen strlen'], ['strcpy']]);
    expect(messages).toEqual([expect.stringMatching(/^a.asm:4: .*mvo/)]);
  });

  it('takes a boot sector for no error, unless it has a string routine', async () => {
    const boot = 'org 0x7c00\nbits 16\nmov al, [bx]\n';
    const { left, unbuilt } = await surveyOne({ 'a.asm': boot, 'b.asm': `${boot}strlen: ret\n` });
    expect([left, unbuilt]).toEqual([['a.asm'], ['strlen']]);
  });

  it('that is too large costs only itself', async () => {
    const many = Array.from({ length: 501 }, (_, index) => routine(`strlen_${index}`, 'ret')).join('');
    const [huge, other] = await survey(make({ 'a/a.asm': many, 'b/b.asm': routine('strlen') }), {}, ['a', 'b']);
    expect(huge).toMatchObject({ checked: [], isAbandoned: true, messages: [expect.stringContaining('500 routines')] });
    expect(other.checked).toHaveLength(1);
  });
});

describe('files supply each other', () => {
  const files = {
    'linux/strcpy.asm': calling('strcpy', 'measure'),
    'linux/z.asm': calling('measure', 'finish'),
    'finish.asm': routine('finish'),
    'bsd/z.asm': routine('measure'),
  };

  it.each([[['']], [Object.keys(files)]])('from the nearest, and the replay links the same (%j)', async (targets) => {
    const { linked, routines } = await surveyOne(files, {}, targets);
    expect(linked).toEqual([['linux/z.asm', 'finish.asm']]);
    await expectReplay(routines[0]);
  });

  it('only in the same mode, and from its folder if there is one', async () => {
    const { linked } = await surveyOne({
      'a/strcpy.asm': calling('strcpy', 'measure'),
      'a/narrow.asm': `bits 32\n${routine('measure', 'ret')}`,
      'b/any.asm': routine('measure'),
      'x86_64/wide.asm': routine('measure'),
    });
    expect(linked).toEqual([['x86_64/wide.asm']]);
  });

  it('even one that another file includes', async () => {
    const { linked } = await surveyOne({
      'a.asm': calling('strcpy', 'level'),
      'b.asm': '%include "c.asm"\n?!',
      'c.asm': routine('level'),
    });
    expect(linked).toEqual([['c.asm']]);
  });

  it("but a file's own definition wins", async () => {
    const both = routine('strlen') + routine('strcpy', 'jmp strlen');
    expect((await surveyOne({ 'a.asm': both, 'b.asm': both })).linked).toEqual([[], [], [], []]);
  });

  it('but never from one folder to another', async () => {
    const root = make({ 'a/a.asm': calling('strcpy', 'measure'), 'b/b.asm': routine('measure') });
    expect((await survey(root, {}, ['a', 'b']))[0].linked).toEqual([[]]);
  });
});

describe('choosing among several files', () => {
  const files = { 'a.asm': routine('ft_strlen'), 'b.asm': routine('ft_bzero'), 'c.asm': routine('ft_isdigit') };
  const [STRLEN, BZERO] = ['a.asm ft_strlen strlen', 'b.asm ft_bzero bzero'];

  it.each([
    ['by name', {}, [STRLEN, BZERO], ['ft_isdigit']],
    ['--as', { as: 'strlen' }, [STRLEN], ['ft_bzero', 'ft_isdigit']],
    ['--as, by another name of the function', { as: 'explicit_bzero' }, [BZERO], ['ft_strlen', 'ft_isdigit']],
    ['--symbol', { symbols: ['ft_bzero'] }, [BZERO], []],
    ['a contract that a routine is named after', { ownFunction: 'bzero' }, [STRLEN, BZERO], ['ft_isdigit']],
    ['a contract that this folder lacks', { ownFunction: 'memset' }, [STRLEN, BZERO], ['ft_isdigit']],
    ['--exclude', { rules: exclusions(['*len', 'c.asm']) }, [BZERO], ['ft_strlen']],
    [
      'a rule for a symbol',
      { rules: [{ pattern: 'ft_is*', as: 'strlen' }] },
      [STRLEN, BZERO, 'c.asm ft_isdigit strlen'],
      [],
    ],
  ])('%s', async (_, options, checked, skips) => {
    expect(await surveyOne(files, options)).toMatchObject({ checked, skips, messages: [] });
  });

  it('--exclude of a folder means one within the project, not one above it', async () => {
    const nested = { 'old/lib/a.asm': routine('strlen'), 'old/lib/old/b.asm': routine('strcpy') };
    const { checked, left } = await surveyOne(nested, { rules: exclusions(['old/']) }, ['old/lib']);
    expect([checked, left]).toEqual([['old/lib/a.asm strlen strlen'], ['old/lib/old']]);
  });

  it("--as names a folder's only routine", async () => {
    expect((await surveyOne({ 'lab.asm': routine('length') }, { as: 'strlen' })).checked).toEqual([
      'lab.asm length strlen',
    ]);
  });

  it('a --symbol that no file has is an error', async () => {
    expect((await surveyOne(files, { symbols: ['nope'] })).messages).toEqual([
      expect.stringContaining('no file has the symbol nope'),
    ]);
  });

  it('a routine that is not global is listed', async () => {
    const { skipped } = await surveyOne({ 'a.asm': `${routine('strlen')}strcpy:\nret\n` });
    expect(skipped).toMatchObject([{ symbol: 'strcpy', reason: expect.stringContaining('not global') }]);
  });
});

describeWith(['gcc'], 'C that was left out', () => {
  it('is built if a routine needs it', async () => {
    const files = {
      'strcasecmp.asm': calling('strcasecmp', 'fold'),
      'ctype.c': 'extern char lower[];\nint\nfold(int c)\n{\n  return lower[c];\n}\n',
      'main.c': 'int fold(int c);\nnot even C',
      'tables.c': 'char lower[256] = { 1 };\n',
    };
    expect(await surveyOne(files, { assembler: 'auto' })).toMatchObject({
      linked: [['ctype.c', 'tables.c']],
      skips: [],
      messages: [],
    });
  });
});

it('--require tells a missing global from a misspelling, and does not judge a file that did not build', async () => {
  const { missing } = await surveyOne(
    {
      'a.asm': routine('_ft_strlen') + routine('ft_strcpy') + routine('ft_strdpu'),
      'b.asm': 'ft_memset: mov rax, rdi\nret\n',
      'c.asm': routine('ft_write', 'mvo rax, 1'),
      'ft_read.asm': '?!',
    },
    { require: ['ft_strlen', 'ft_strcmp', 'ft_strdup', 'ft_memset', 'ft_write', 'ft_read'] },
  );
  expect(missing.map(({ symbol, reason }) => `${symbol}: ${reason}`)).toEqual([
    'ft_strcmp: nothing defines it',
    'ft_strdup: nothing defines it; is ft_strdpu a misspelling?',
    expect.stringMatching(/^ft_memset: it is a label in .*b.asm, but is not declared global$/),
  ]);
});

describeWith(['gcc'], 'a C library whose headers need its build system', () => {
  const source = (name: string, rest = '') =>
    `#include <string.h>\n${rest}\nsize_t ${name}(const char *s) { size_t n = 0; while (s[n]) n++; return n; }\n`;

  it("is built with the system's headers, and each file that still fails is named", async () => {
    const { checked, routines, messages } = await surveyOne(
      {
        'include/string.h': '#include <bits/generated-by-make.h>\n',
        'src/strlen.c': source('strlen'),
        'src/a_strlen.c': source('a_strlen', 'own_type a;'),
        'src/b_strlen.c': source('b_strlen', 'own_type b;'),
      },
      { assembler: 'auto' },
    );
    expect(checked).toEqual(['src/strlen.c strlen strlen']);
    expect(routines[0].notes.join()).toContain("the system's were used");
    expect(messages).toEqual(
      ['a', 'b'].map((each) => expect.stringContaining(`so src/${each}_strlen.c did not build`)),
    );
  });

  it("still has the project's headers that the system lacks, and so has the replay", async () => {
    const { routines } = await surveyOne(
      {
        'include/string.h': '#include <bits/generated-by-make.h>\n',
        'include/own/types.h': 'typedef int own_type;\n',
        'src/strlen.c': source('strlen', '#include <own/types.h>\nown_type a;'),
      },
      { assembler: 'auto' },
    );
    expect(routines[0].replay.slice(-2)).toEqual(['--cflags', expect.stringMatching(/^-idirafter .*include$/)]);
  });

  it('is not built with a guess at a function that only its own headers declare', async () => {
    const { checked, messages } = await surveyOne(
      {
        'include/string.h': '#include <bits/generated-by-make.h>\n',
        'src/strchr.c': '#include <string.h>\nchar *strchr(const char *s, int c) { return own_search(s, c); }\n',
      },
      { assembler: 'auto' },
    );
    expect([checked, messages]).toEqual([[], [expect.stringContaining('so src/strchr.c did not build')]]);
  });

  it("calls tolower itself, and not a table of the system's library", async () => {
    const body = 'int strcasecmp(const char *a, const char *b) { return tolower(*a) - tolower(*b); }';
    const { routines } = await surveyOne({ 'strcasecmp.c': `#include <ctype.h>\n${body}\n` }, { assembler: 'auto' });
    expect(routines[0].program.gaps.flatMap(({ symbol }) => symbol?.name ?? [])).toEqual(['tolower']);
  });
});

describe('a constant that only the Makefile defines', () => {
  const source = routine('my_strlen', '%if TESTING;nop;%endif;ret');

  it('is taken from there, with a note, and the replay has it', async () => {
    const { routines } = await surveyOne({
      Makefile: 'FLAGS = -DOTHER -DTESTING=0 # -DTESTING=1\n',
      'src/a.asm': source,
    });
    expect(routines[0].notes.join()).toContain('Built with TESTING=0');
    expect(routines[0].replay.slice(-2)).toEqual(['--define', 'TESTING=0']);
  });

  it.each([
    ['two values', { Makefile: 'A = -DTESTING=0\nB = -DTESTING\n' }],
    ['a variable', { Makefile: 'A = -DTESTING=$(MODE)\n' }],
    ["another folder's Makefile", { 'tests/Makefile': 'A = -DTESTING=0\n' }],
  ])('is not guessed from %s', async (_, files) => {
    const { messages } = await surveyOne({ ...files, 'src/a.asm': source });
    expect(messages).toEqual([expect.stringContaining('TESTING must be defined')]);
  });
});

describe('a source that chooses between systems', () => {
  const helper = (body: string) => routine('helper', `%ifdef WINDOWS;%endif;%ifdef UNIX;%define s rdi;%endif;${body}`);
  const caller = `extern helper\n${routine('my_strlen', 'jmp helper')}`;
  const CAVEAT = 'helper.asm has code for WINDOWS and UNIX, but no system is chosen';

  it.each([
    [{}, true],
    [{ UNIX: 1n }, false],
  ])('with the defines %o, is doubted in the notes of its callers: %s', async (defines, isDoubted) => {
    const { routines } = await surveyOne({ 'helper.asm': helper('ret'), 'strlen.asm': caller }, { defines });
    expect(routines[0].notes.join().includes(CAVEAT)).toBe(isDoubted);
  });

  it('says so when it does not build', async () => {
    const { messages } = await surveyOne({ 'helper.asm': helper('cmp s, 0'), 'strlen.asm': caller });
    expect(messages).toEqual([expect.stringContaining(CAVEAT)]);
  });
});
