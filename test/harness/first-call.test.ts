import { describe, expect, it } from 'vitest';
import { checkSource, kindsOf, runSource, STRLEN } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';

const check = (body: string) => checkSource(body, { as: 'strlen', depth: 'quick' });

const dispatching = (first: string, later: string) =>
  `jmp [rip + impl]; pick: lea rax, [rip + plain]; mov [rip + impl], rax; ${STRLEN}; ${first}; ret
   plain: ${STRLEN}; ${later}; ret; .data; impl: .quad pick`;

describe('a routine that sets its static data up', () => {
  it('passes, with both its paths reached and a note', async () => {
    const { verdict, coverage, notes } = await check(dispatching('', ''));
    expect([verdict, coverage.unreached]).toEqual(['pass', []]);
    expect(notes.join()).toContain('on its first call');
  });

  it.each([
    ['inc rax', '', /first call, which sets up/],
    ['', 'inc rax', /right as the first one/],
  ])('is judged on its first call and on later ones (%#)', async (first, later, cause) => {
    const { findings } = await check(dispatching(first, later));
    expect(findings).toMatchObject([{ kind: 'wrong-result', cause: expect.stringMatching(cause) }]);
  });

  it("may not remember one call's answer for the next", async () => {
    const body = `mov rax, [rip + v]; test rax, rax; jnz 2f; ${STRLEN}; mov [rip + v], rax; 2: ret; .data; v: .quad 0`;
    expect(kindsOf(await check(body))).toEqual(['wrong-result']);
  });

  it('fails for a store on a later call, which hides no other finding', async () => {
    expect(kindsOf(await check(dispatching('', 'mov [rip + impl], rcx; inc rax')))).toEqual([
      'write-out-of-bounds',
      'wrong-result',
    ]);
  });

  it('may set more up for its first overlap', async () => {
    const body = `mov rax, rdi; mov rcx, rdx; sub rdi, rsi; cmp rdi, rdx; mov rdi, rax; jb 1f; rep movsb; ret
      1: cmp byte ptr [rip + ready], 0; jne 2f; mov byte ptr [rip + ready], 1
      2: mov cl, [rsi + rdx - 1]; mov [rdi + rdx - 1], cl; dec rdx; jnz 2b; ret; .data; ready: .byte 0`;
    const options = { as: 'memmove', depth: 'quick' };
    expect((await checkSource(body, options)).verdict).toBe('pass');
    expect(kindsOf(await checkSource(body.replace('jne 2f;', ''), options))).toEqual(['write-out-of-bounds']);
  });

  const onLongCalls = (code: string) => `${STRLEN}; cmp rax, 300; jb 2f; ${code}; 2: ret; .data; v: .quad 0`;

  it('may do so on a path that only a long call takes', async () => {
    expect((await check(onLongCalls('cmp byte ptr [rip + v], 0; jne 2f; inc byte ptr [rip + v]'))).verdict).toBe(
      'pass',
    );
  });

  it.each([
    ['on every such call', 'mov byte ptr [rip + v], 1'],
    ['whenever the length changes', 'cmp [rip + v], rax; je 2f; mov [rip + v], rax'],
    ['for each new record', 'cmp [rip + v], rax; jae 2f; mov [rip + v], rax'],
  ])('may not store %s', async (_, code) => {
    expect(kindsOf(await check(onLongCalls(code)))).toEqual(['write-out-of-bounds']);
  });

  const withBlock = (when: string, use: string) =>
    `push rbx; mov rbx, rdi; ${STRLEN}; ${when}; mov rax, [rip + v]; test rax, rax; jnz 2f
     mov edi, 8; call malloc; test rax, rax; jz 3f; mov qword ptr [rax], 0; mov [rip + v], rax
     2: ${use}; 3: mov rdi, rbx; ${STRLEN}; pop rbx; ret; .data; v: .quad 0`;

  it.each(['', 'cmp rax, 300; jb 3f'])(
    'may keep a block for later calls to read, but not to write (%#)',
    async (when) => {
      expect((await check(withBlock(when, 'add rbx, [rax]'))).verdict).toBe('pass');
      const { findings } = await check(withBlock(when, 'mov [rax], rbx'));
      expect(findings).toMatchObject([{ title: 'writes to a block that all calls share' }]);
    },
  );

  it('may never store to its constants', async () => {
    const body = `mov [rip + v], al; ${STRLEN}; ret; .section .rodata; v: .byte 0`;
    const { findings, notes } = await check(body);
    expect([findings[0].kind, notes.join()]).toEqual([
      'write-out-of-bounds',
      expect.not.stringContaining('first call'),
    ]);
  });
});

describeWith(['libunicorn2'], 'on Unicorn', () => {
  it.each([0, 16])('such a routine passes too, with junk %i', async (junk) => {
    const seen = await runSource(dispatching('', ''), ['abc'], { as: 'strlen', engine: 'unicorn', junk });
    expect([seen.verdict, seen.stores]).toEqual(['pass', junk === 16 ? 1 : 0]);
  });
});
