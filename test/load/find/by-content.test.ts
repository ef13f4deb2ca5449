import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { check } from '../../../src/index.ts';
import { flagsAmong } from '../../../src/load/build/flags.ts';
import { asmHidingMemory, functionsDefinedIn } from '../../../src/load/c-source.ts';
import { Targets } from '../../../src/load/targets.ts';
import { fencepost } from '../../support/command.ts';
import { describeWith } from '../../support/system.ts';
import { expectReplay, functions } from '../loading.ts';
import { GOOD_STRLEN, projectMaker, routine } from './support.ts';

const make = projectMaker();
const strlen = (head = 'unsigned long my_strlen', end = '0') =>
  `${head}(const char *s) { unsigned long n = 0; while (s[n] != ${end}) n++; return n; }\n`;

async function loaded(root, options = {}) {
  for await (const project of new Targets([root], { functions, ...options }).load()) {
    const short = (text) => text.replaceAll(`${root}/`, '');
    return {
      ...project,
      checked: project.routines.map(({ name, symbol }) => short(`${name} ${symbol}`)),
      skips: project.skipped.map(({ routine, symbol, reason }) => short(`${routine} ${symbol}: ${reason}`)),
      messages: project.errors.map(({ message }) => short(message)),
    };
  }
}

it('tells a definition in C from a call, a declaration and a comment', () => {
  const source = `size_t one(const char *) __pure; /* int two(void) { */
    static inline int three(int (*f)(int)) noexcept { if (four(x)) { return five(y); } }
    char *\nsix(s, c)\nchar *s;\n{ while (seven(s)) { eight(c); } }
    void *(nine)(void *d) { puts("int ten() {"); }`;
  const found = functionsDefinedIn(source);
  expect(found.map(({ name, isHidden }) => `${name} ${isHidden}`)).toEqual(['three true', 'six false', 'nine false']);
});

it.each([
  ['asm("repne scasb" : "+D"(s), "+c"(n) : "a"(0) : "cc");', true],
  ['asm volatile("movb (%1), %0" : "=r"(c) : "r"(s));', true],
  ['asm("repne scasb" : "+D"(s), "+c"(n) : "a"(0) : "cc", "memory");', false],
  ['asm("repne scasb" : "+D"(s), "+c"(n) : "a"(0), "m"(*(const char (*)[])s));', false],
  ['asm("lea 1(%1), %[out]; movsbl %b1, %k0" : [out] "=r"(p) : "r"(s));', false],
  ['asm("rep movsb" : "+D"(d) : : CLOBBERS);', false],
  ['asm("rep movsb");', false],
])('whether %s hides memory', (source, hides) => expect(asmHidingMemory(source).length > 0).toBe(hides));

describeWith(['gcc'], 'routines are found by what files hold', () => {
  it('in any C file, in headers, in C++, and where they are static', async () => {
    const { checked, routines, skips, messages } = await loaded(
      make({
        'hw1.c': `#include "a.h"\n${strlen('static unsigned long hw_strlen')} int main(int c, char **v) { return hw_strlen(*v) + a_strlen(*v); }`,
        'a.h': strlen('static inline size_t a_strlen').replace(/^/, '#include <stddef.h>\n'),
        'b.h': strlen('inline unsigned long b_strlen'),
        'c.hpp': strlen('inline unsigned long c_strlen'),
        'other.c': 'this is not even C',
      }),
    );
    expect(checked.sort()).toEqual(['a.h a_strlen', 'b.h b_strlen', 'c.hpp _Z8c_strlenPKc', 'hw1.c hw_strlen']);
    expect([skips, messages]).toEqual([[], []]);
    for (const each of routines) await expectReplay(each);
  });

  it('a part of a routine is checked only through it, and a function in a namespace by its prototype', async () => {
    const { checked, skips } = await loaded(
      make({
        'a.h': `${strlen('static unsigned long strlen_few')} static unsigned long a_strlen(const char *s) { return strlen_few(s); }`,
        'b.cpp': `namespace n { ${strlen()} } struct T { int strlen(); }; int T::strlen() { return 0; }`,
        'c.c': `void strlen_done_now() {}\n${strlen()}#ifdef WIDE\n${strlen('unsigned long strlen_avx2')}#endif\n`,
      }),
    );
    expect(checked.sort()).toEqual(['a.h a_strlen', 'b.cpp _ZN1n9my_strlenEPKc', 'c.c my_strlen']);
    expect(skips.join('\n')).toMatch(/_ZN1T6strlenEv: it is declared as.*strlen_avx2: it lies under #ifdef WIDE/s);
  });

  it('intrinsics get the processor that they need', async () => {
    const source = `#include <immintrin.h>\n${strlen(undefined, '_tzcnt_u64(n | 1)')}`;
    const { routines } = await loaded(make({ 'a.c': source }));
    expect(routines[0].notes.join()).toContain('-march=x86-64-v3');
    await expectReplay(routines[0]);
  });

  it('a file that counts on its includer gets the basic headers, and says so', async () => {
    const { routines } = await loaded(make({ 'a.cpp': strlen('size_t my_strlen') }));
    expect(routines[0].notes.join()).toContain('does not build alone');
  });

  it('code that is compiled for a newer processor is not failed on an older one for its constructor', async () => {
    const source = `#include <cpuid.h>
      unsigned top; __attribute__((constructor)) static void ask(void) { top = __get_cpuid_max(0, 0); }
      unsigned long my_strlen(const char *s) { unsigned long n = 0; asm("vzeroupper"); while (s[n]) n++; return n * !!top; }`;
    const verdictWith = async (cflags) => (await check(make({ 'a.c': source }), { cflags, depth: 'quick' })).verdict;
    expect([await verdictWith('-mavx2'), await verdictWith('-O1')]).toEqual(['pass', 'fail']);
  });

  it('a file that is not named for strings gives no standard function to another', async () => {
    const files = (name) => ({
      'a.asm': `extern strlen\n${routine('a_strlen', 'jmp strlen')}`,
      [name]: strlen('unsigned long strlen'),
    });
    const linksWith = async (name) => (await loaded(make(files(name)))).routines[0].replay.includes('--with');
    expect([await linksWith('profiler.c'), await linksWith('string.c')]).toEqual([false, true]);
  });

  it('a fault in an intrinsic has the line that calls it', async () => {
    const source = `#include <emmintrin.h>
      unsigned long my_strlen(const char *s) {
        for (unsigned long i = 0;; i += 16) {
          __m128i v = _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(s + i)), _mm_setzero_si128());
          int m = _mm_movemask_epi8(v);
          if (m) return i + __builtin_ctz(m);
        }
      }`;
    const { results } = await check(make({ 'a.c': source }), { depth: 'quick' });
    expect(results[0].findings[0].line).toBe(4);
  });

  it('so has a load that the compiler folds into its first use', async () => {
    const source = `#include <emmintrin.h>
      unsigned long my_strlen(const char *s) {
        for (const char *p = s;; p += 16) {
          __m128i block = _mm_loadu_si128((const __m128i *)p);
          int zeros = _mm_movemask_epi8(_mm_cmpeq_epi8(block, _mm_setzero_si128()));
          if (zeros) return p - s + __builtin_ctz(zeros);
        }
      }`;
    const { results } = await check(make({ 'a.c': source }), { depth: 'quick' });
    expect(results[0].findings[0].line).toBe(4);
  });

  it('inline assembly that hides its reads is warned of, in its own routine only', async () => {
    const scan = (name, clobbers) => `unsigned long ${name}(const char *s) { unsigned long k = -1;
      asm("repne scasb" : "+D"(s), "+c"(k) : "a"(0) : ${clobbers});
      return -k - 2; }\n`;
    const source = scan('a_strlen', '"cc"') + scan('b_strlen', '"cc", "memory"');
    const { results } = await check(make({ 'a.c': source }), { depth: 'quick' });
    expect(results.map(({ warnings }) => warnings)).toMatchObject([[{ kind: 'undeclared-memory', line: 2 }], []]);
  });

  it('a routine is reported under its strong name', async () => {
    const alias = 'unsigned long strlen(const char *) __attribute__((weak, alias("my_strlen")));';
    expect((await loaded(make({ 'a.c': strlen() + alias }))).checked).toEqual(['a.c my_strlen']);
  });

  it('a rule about its weak name still applies to it', () => {
    const alias = 'unsigned long strlen(const char *) __attribute__((weak, alias("my_strlen")));';
    const rules = '{ "symbols": { "strlen": { "expectedFailure": true } } }';
    const cwd = make({ 'a.c': strlen() + alias, 'fencepost.json': rules });
    expect(fencepost(['check', '.', '--depth', 'quick'], { cwd }).stdout).toContain('it was expected to fail');
  });

  it('what is not checked is listed, with the way forward', async () => {
    const { skips } = await loaded(
      make({
        'a.rs': 'pub unsafe extern "C" fn memset(p: *mut u8) -> *mut u8 { p }',
        'b.asm': `%ifdef target_gnu\n${routine('b_strlen', GOOD_STRLEN)}%endif\n`,
        'c.asm': 'bits 16\nc_strlen: ret',
        'd.h': strlen('static inline unknown_t d_strlen'),
        'e.inc': 'str_len: dq 0\ne_strlen: ret',
        'tests/f.c': strlen(),
      }),
    );
    expect(skips).toEqual(
      [
        /^a.rs memset: .*rustc/,
        /^b.asm b_strlen: it lies under %ifdef target_gnu/,
        /^c.asm c_strlen: its file did not build/,
        /^d.h d_strlen: its header does not build alone .*unknown_t/,
        /^e.inc e_strlen: no file that is checked includes/,
        /^tests.f.c my_strlen: its file is left out/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});

it('a routine that a program only includes is checked', async () => {
  const files = {
    'lib.inc': `quit: ret\ncstr_len:\n${GOOD_STRLEN.replaceAll(';', '\n')}`,
    'app.asm': `%include "lib.inc"\n${routine('_start', 'call cstr_len; jmp quit')}`,
  };
  expect((await loaded(make(files))).checked).toEqual(['app.asm cstr_len']);
});

describe('compile_commands.json', () => {
  it('gives only flags that shape the code, and none that runs anything', () => {
    const command =
      '-DA="b" -D B -Iinc -isystem sys -include c.h -O3 -mavx2 -Werror -flto -fplugin=x.so -B bin -wrapper sh @more -specs=x -Xclang -load -mllvm -fevil -MF -O0 -o a.o -c a.c';
    expect(flagsAmong(command.split(' '), (path) => `/p/${path}`).join(' ')).toBe(
      '-DA="b" -DB -I /p/inc -isystem /p/sys -include /p/c.h -O3 -mavx2',
    );
  });
});

describeWith(['gcc'], 'a project that has compile_commands.json', () => {
  const FILES = {
    'src/scan.c': `#include "config.h"\n${strlen('size_t NAME', 'END')}`,
    'src/unused.c': strlen(),
    'build/gen/config.h': '#include <stddef.h>',
  };
  function configured(...flags) {
    const root = make(FILES);
    const entries = flags.map((each) => ({
      directory: `${root}/build`,
      file: '../src/scan.c',
      command: `./no-such-cc -Igen ${each} -c ../src/scan.c`,
    }));
    writeFileSync(`${root}/build/compile_commands.json`, `\ufeff${JSON.stringify(entries)}`);
    return root;
  }

  it('has each way of building a file checked once, and each replays', async () => {
    const ways = [
      '-DNAME=my_strlen -DEND=0',
      '-DNAME=my_strlen -DEND=0 -DSHARED',
      '-DNAME=my_strlen -DEND=10',
      '-DNAME=main -DEND=0',
    ];
    const root = configured(...ways);
    const { routines, skips } = await loaded(root);
    expect(routines.map(({ replay }) => replay.at(-1).slice(-2))).toEqual(['#1', '#3']);
    expect(skips).toEqual([expect.stringMatching(/unused.c my_strlen: .*not in build.compile_commands.json/)]);
    for (const each of routines) await expectReplay(each);
    const { results } = await check(`${root}/src/scan.c`, { compileCommands: `${root}/build`, depth: 'quick' });
    expect(results.map(({ verdict }) => verdict)).toEqual(['pass', 'fail']);
  });

  it.each([
    ['[', /not JSON/],
    ['{}', /must be a list/],
    ['[null]', /entry 1 needs a directory/],
  ])('refuses %s, and goes on', async (text, message) => {
    const { messages, checked } = await loaded(make({ 'a.c': strlen(), 'compile_commands.json': text }));
    expect([messages, checked]).toEqual([[expect.stringMatching(message)], ['a.c my_strlen']]);
  });

  it('is passed over if it was made elsewhere', async () => {
    const text = JSON.stringify([{ directory: '/no/such', file: 'a.c', arguments: ['cc'] }]);
    expect((await loaded(make({ 'a.c': strlen(), 'compile_commands.json': text }))).checked).toEqual(['a.c my_strlen']);
  });

  it('is suggested once where headers are missing', async () => {
    const { messages } = await loaded(make({ 'strlen.c': '#include "config.h"', 'memcpy.c': '#include "config.h"' }));
    expect(messages.map((each) => each.includes('compile_commands.json'))).toEqual([false, true]);
  });
});

describeWith(['clang'], 'a name that Windows has decorated', () => {
  it('tells fastcall', async () => {
    const cwd = make({ 'a.c': strlen('unsigned __fastcall my_strlen') });
    execFileSync('clang', ['--target=i686-pc-windows-msvc', '-O1', '-fno-builtin', '-c', 'a.c', '-o', 'a.obj'], {
      cwd,
    });
    expect((await check(`${cwd}/a.obj`, { depth: 'quick' })).verdict).toBe('pass');
  });
});
