/** What the linker lays out, as the harness then finds it. */
import { expect, it } from 'vitest';
import { check, run } from '../../../src/index.ts';
import { describeWith } from '../../support/system.ts';
import { Workshop } from '../workshop.ts';

const shop = new Workshop();
const COUNT = 'unsigned long n = 0; while (s[n]) n++;';
const strlenOf = (file: string, options = {}) => run(file, ['hello'], { symbol: 'my_strlen', ...options });

describeWith(['gcc-multilib'], 'thread-local data', () => {
  const SOURCE = `int three = 3; __thread int *pointer = &three; __thread int calls; static __thread volatile int four = 4;
    unsigned long my_strlen(const char *s) { ${COUNT} return n + *pointer + four - 7 + (++calls < 1 || calls > 2); }
    int main(void) { return 0; }`;

  it.each(
    [
      '-c -fno-pic',
      '-c -fPIC -ftls-model=initial-exec',
      '-shared -fPIC -ftls-model=initial-exec',
      '-no-pie -fno-pic',
    ].flatMap((flags) => [`-m64 ${flags}`, `-m32 ${flags}`]),
  )('has its start values after gcc %s, and may be stored to', async (flags) => {
    shop.write('thread.c', SOURCE);
    const file = shop.make('thread', `gcc -O1 -fno-builtin ${flags} thread.c`);
    expect(await strlenOf(file)).toMatchObject({ verdict: 'pass', result: 5 });
  });

  it('that is found through __tls_get_addr gets no verdict', async () => {
    shop.write('thread.c', SOURCE);
    const { inconclusive } = await strlenOf(shop.make('dynamic.o', 'gcc -O1 -c -fPIC thread.c'));
    expect(inconclusive[0].message).toContain('dynamic thread-local storage');
  });
});

describeWith(['libc6-dev', 'libc6-dev-i386'], "glibc's strcasecmp, which reads the thread's locale,", () => {
  it.each([
    ['/usr/lib/x86_64-linux-gnu/libc.a', '__strcasecmp_sse2'],
    ['/usr/lib32/libc.a', '__strcasecmp_ssse3'],
  ])('gets a verdict from %s', async (archive, symbol) => {
    expect((await run(archive, ['Hello', 'hELLO'], { symbol })).verdict).toBe('pass');
  });
});

describeWith(['binutils', 'gcc-multilib'], 'calls of other linked code', () => {
  const helper = () => shop.write('helper.c', `unsigned long helper(const char *s) { ${COUNT} return n; }`);
  const caller = (body: string) => shop.assemble('caller', `.globl my_strlen\nmy_strlen: ${body}`);

  it.each([
    ['call helper; ret', ['misaligned-call']],
    ['call *helper@GOTPCREL(%rip); ret', ['misaligned-call']],
    ['push %rax; call helper; pop %rcx; ret', []],
    ['call 1f; ret; 1: call helper; ret', []],
  ])('%s', async (body, warnings) => {
    const options = {
      abi: 'sysv64',
      with: [shop.make('helper.o', `gcc -O1 -fno-builtin -c ${helper()}`)],
      depth: 'quick',
    };
    const [result] = (await check(caller(body), options)).results;
    expect([result.verdict, result.warnings.map(({ kind }) => kind)]).toEqual(['pass', warnings]);
  });

  it("a compiler's own calls earn no warning", async () => {
    shop.write(
      'own.c',
      `unsigned long helper(const char *); int zero;
      static __attribute__((noinline)) int local(void) { return zero; }
      unsigned long my_strlen(const char *s) { return local() + helper(s); }`,
    );
    const [own, other] = ['own.c', helper()].map((source, at) =>
      shop.make(`own${at}.o`, `gcc -m32 -O2 -fno-builtin -fPIC -c ${source}`),
    );
    expect(await strlenOf(own, { with: [other] })).toMatchObject({ verdict: 'pass', warnings: [] });
  });
});

describeWith(['binutils'], 'executables and notes', () => {
  const BODY = `.globl _start, my_strlen\n_start: my_strlen: mov $-1, %rax
    1: inc %rax; cmpb $0, (%rdi,%rax); jne 1b; add zero, %rax; ret; .section .rodata; zero: .quad 0`;
  const linkedAt = (address: string) => {
    shop.assemble('fixed', BODY);
    return shop.make('fixed', `ld -Ttext-segment=${address} fixed.o`);
  };

  it('an executable runs where it was linked, and no buffer is put there', async () => {
    const file = linkedAt('0x10000');
    const [{ verdict, notes }] = (await check(file, { symbol: 'my_strlen', depth: 'quick' })).results;
    expect([verdict, notes.join()]).toEqual(['pass', expect.stringContaining('runs only at 0x11000')]);
    await expect(strlenOf(file, { at: '0x11000' })).rejects.toThrow('a buffer cannot lie where the program does');
  });

  it('one that lies where the return address points is refused', async () => {
    await expect(strlenOf(linkedAt('0xfffd000'))).rejects.toThrow('this executable must lie at');
  });

  it('a note is given only to the routines that it bears on', async () => {
    const scan = 'mov $-1, %rax; 1: inc %rax; cmpb $0, (%rdi,%rax); jne 1b; ret';
    const source = `.globl plain_strlen, tuned_strlen, calling_strlen
      plain_strlen: ${scan}; .size plain_strlen, . - plain_strlen
      tuned_strlen: mov __x86_data_cache_size(%rip), %rax; jmp plain_strlen; .size tuned_strlen, . - tuned_strlen
      calling_strlen: jmp _helper`;
    const options = { with: [shop.assemble('plain', `.globl helper\nhelper: ${scan}`)] };
    const file = shop.assemble('three', source);
    const notesOn = async (symbol) =>
      (await run(file, ['a'], { ...options, symbol })).notes.filter((note) => !note.startsWith('Taken to'));
    expect(await notesOn('plain_strlen')).toEqual([]);
    expect(await notesOn('tuned_strlen')).toEqual([expect.stringMatching(/^__x86_data_cache_size/)]);
    expect(await notesOn('calling_strlen')).toEqual([expect.stringMatching(/^_helper is taken to be helper/)]);
  });
});
