import { describe, expect, it } from 'vitest';
import { check } from '../../src/index.ts';
import { Workshop } from '../objects/workshop.ts';
import { proveSource } from '../prove/support/proofs.ts';
import { checkSource, kindsOf, STRLEN } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';

/** The routine is right only if `error` has come to be zero. */
const source = (start: number, constructors: string) =>
  `${STRLEN}; add rax, [rip + error]; ret; ${constructors}; .data; error: .quad ${start}`;
const listed = (name: string, body: string, table = '.init_array') =>
  `.text; ${name}: ${body}; ret; .section ${table}, "aw"; .quad ${name}`;
const setting = (value: number) => `mov qword ptr [rip + error], ${value}`;

async function judged(body: string) {
  const results = [
    await checkSource(body, { as: 'strlen', depth: 'quick' }),
    await proveSource(body, { as: 'strlen' }),
  ];
  return results.map((each) => kindsOf(each).join() || each.verdict);
}

describe('constructors', () => {
  it('run before a sweep and before a proof', async () => {
    expect(await judged(source(1, listed('a', setting(0))))).toEqual(['pass', 'proved']);
    expect(await judged(source(0, listed('a', setting(1))))).toEqual(['wrong-result', 'wrong-result']);
  });

  it.each([
    ['.init_array', '.init_array.00200'],
    ['.init_array.00200', '.init_array.00101'],
    ['.ctors.00101', '.ctors.00200'],
    ['.ctors', '.ctors'],
    ['.init_array.00101', '.preinit_array'],
  ])('in %s run after those that follow them in %s', async (later, earlier) => {
    const body = source(1, `${listed('a', setting(0), later)}; ${listed('b', setting(2), earlier)}`);
    expect(await judged(body)).toEqual(['pass', 'proved']);
  });

  it.each([
    ['call getenv', /getenv is not defined/],
    ['ud2', /it stops at a/],
    ['push rax; mov edi, 8; call malloc; pop rcx', /keeps a block/],
  ])('leave no verdict if they %s', async (code, reason) => {
    const body = source(0, listed('a', `${code}; ${setting(1)}`));
    expect(await judged(body)).toEqual(['inconclusive', 'inconclusive']);
    expect((await checkSource(body, { as: 'strlen', depth: 'quick' })).inconclusive[0].message).toMatch(reason);
  });

  it('leave no verdict as a fragment in .init', async () => {
    expect(await judged(source(0, `.section .init, "ax"; ${setting(1)}`))).toEqual(['inconclusive', 'inconclusive']);
  });

  it('do not matter to a routine that uses none of their data', async () => {
    const body = `${STRLEN}; ret; ${listed('a', `call getenv; ${setting(1)}`)}; .data; error: .quad 0`;
    expect(await judged(body)).toEqual(['pass', 'proved']);
  });

  it('run again on each processor if they ask which it is', async () => {
    const onAmd = `push rbx; xor eax, eax; cpuid; cmp bl, 'A'; sete byte ptr [rip + error]; pop rbx`;
    expect(await judged(source(0, listed('a', onAmd)))).toEqual(['wrong-result', 'wrong-result']);
  });
});

describeWith(['gcc'], 'the constructors of other files', () => {
  const shop = new Workshop();
  const ROUTINE = 'long error; long my_strlen(const char *s) { long n = 0; while (s[n]) n++; return n + error; }';
  const START = 'extern long error; __attribute__((constructor)) void start(void) { error = 1; }';
  const verdictOf = async (file: string, options = {}) =>
    (await check(file, { depth: 'quick', ...options })).results[0].verdict;

  it('run in a shared object', async () => {
    shop.write('both.c', `${ROUTINE} ${START}`);
    expect(await verdictOf(shop.make('both.so', 'gcc -shared -fPIC both.c'))).toBe('fail');
  });

  it('cannot be found behind -init', async () => {
    shop.write('init.c', `${ROUTINE} void start(void) { error = 1; }`);
    expect(await verdictOf(shop.make('init.so', 'gcc -shared -fPIC -Wl,-init,start init.c'))).toBe('inconclusive');
  });

  it('run in a linked object that nothing refers to', async () => {
    shop.write('routine.c', ROUTINE);
    shop.write('start.c', START);
    const routine = shop.make('routine.o', 'gcc -c routine.c');
    expect(await verdictOf(routine)).toBe('pass');
    expect(await verdictOf(routine, { with: [shop.make('start.o', 'gcc -c start.c')] })).toBe('fail');
  });
});

describeWith(['clang'], 'the constructors of other systems', () => {
  const shop = new Workshop();
  const SOURCE = `volatile int error = 1; __attribute__((constructor)) static void start(void) { error = 0; }
    __SIZE_TYPE__ my_strlen(const volatile char *s) { __SIZE_TYPE__ n = 0; while (s[n]) n++; return n + error; }`;

  it.each(['x86_64-apple-macos', 'x86_64-pc-windows-msvc', 'i686-w64-mingw32', 'i686-linux-gnu'])(
    'run in an object for %s',
    async (target) => {
      shop.write('start.c', SOURCE);
      const file = shop.make(`${target}.o`, `clang --target=${target} -O1 -c start.c`);
      expect((await check(file, { depth: 'quick' })).results[0].verdict).toBe('pass');
    },
  );
});
