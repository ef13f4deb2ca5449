import { describe, expect, it } from 'vitest';
import { parseCase } from '../../../src/arguments/parse-case.ts';
import { withHarness } from '../../../src/harness/harness.ts';
import { subjectsFor } from '../../../src/library/targets.ts';
import { FILE_SOURCES } from '../../../src/load/catalogue/samples.ts';
import { coverageOf } from '../../../src/sweep/coverage/coverage.ts';

/** The coverage of one call, strlen(""). */
async function coverage(target: string, options = {}) {
  const [subject] = await subjectsFor(target, { as: 'strlen', ...options });
  return withHarness(subject, (harness) => {
    harness.call(parseCase(subject, [''], {}, FILE_SOURCES));
    return coverageOf(subject.routine, harness.machine.takeCoverage());
  });
}

const source = (body: string, data = '') =>
  `.intel_syntax noprefix\n.globl f\nf:\n${body}\n.size f, .-f\n.data\n${data}\n`.replaceAll(';', '\n');

describe("all of a function counts, by its symbol's size", () => {
  it.each([
    ['code that no jump leads to', 'jmp 1f; mov eax, 1; ret; 1: xor eax, eax; ret', 3, 5],
    ['but not padding', 'jmp 1f; .p2align 6; 1: xor eax, eax; ret; int3', 3, 3],
    ['nor a failed stack check', 'xor eax, eax; jne 1f; ret; 1: call __stack_chk_fail', 3, 3],
    ['nor a table', 'movzx eax, byte ptr [rip + 1f]; ret; 1: .byte 0, 1, 2, 3', 2, 2],
    [
      "nor a retpoline's trap",
      'lea r8, [rip + 3f]; call 2f; 1: pause; lfence; jmp 1b; 2: mov [rsp], r8; ret; 3: xor eax, eax; ret',
      6,
      6,
    ],
  ])('%s', async (_, body, reached, total) => {
    expect((await coverage(source(body))).instructions).toEqual({ reached, total });
  });
});

it("the user's code that it calls counts too", async () => {
  const { instructions } = await coverage('fixtures/projects/shim.s', { with: ['fixtures/projects/shim-body.s'] });
  expect(instructions).toEqual({ reached: 8, total: 10 });
});

describe('a branch that tests a variable names it', () => {
  const variables = async (test: string, options = {}) => {
    const data = 'first: .long 0; mode: .long 7; .size mode, 4; features: .zero 32; .size features, 32';
    const { unreached } = await coverage(source(`${test}; je 1f; nop; 1: xor eax, eax; ret`, data), options);
    return unreached.flatMap((each) => each.variable ?? []);
  };
  const MODE = [{ name: 'mode', value: '7', definable: true }];

  it.each([
    ['directly', 'cmp dword ptr [rip + mode], 1', MODE],
    ['through registers', 'mov eax, [rip + mode]; mov ecx, eax; and ecx, 8; mov edx, 0', MODE],
    ['through the offset table', 'mov rax, [rip + mode@GOTPCREL]; cmp dword ptr [rax], 1', MODE],
    ['as a field', 'test byte ptr [rip + features + 12], 1', [{ name: 'features+12', value: '0', definable: false }]],
    ['but not one that was only loaded', 'mov eax, [rip + mode]; cmp byte ptr [rdi], 0', []],
    ['nor one that was overwritten', 'mov eax, [rip + mode]; xor eax, eax; test eax, eax', []],
  ])('%s', async (_, test, expected) => {
    expect(await variables(test)).toEqual(expected);
  });

  it('in position-independent 32-bit code', async () => {
    const inline = 'jmp 3f; 2: mov ecx, [esp]; ret; 3: call 2b; add ecx, offset _GLOBAL_OFFSET_TABLE_';
    expect(await variables(`${inline}; cmp dword ptr [ecx + mode@GOTOFF], 1`, { abi: 'cdecl' })).toEqual(MODE);
  });
});
