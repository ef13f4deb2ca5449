import { expect, it } from 'vitest';
import { checkSource } from '../../support/subjects.ts';

const STRLEN = { sysv64: 'mov rdx, rdi', cdecl: 'mov edx, [esp + 4]' };

async function variablesOf(abi, test) {
  const [a, d] = abi === 'cdecl' ? ['eax', 'edx'] : ['rax', 'rdx'];
  const body = `${test}; jne 2f; ${STRLEN[abi]}; mov ${a}, -1; 1: inc ${a}; cmp byte ptr [${d} + ${a}], 0; jne 1b
    2: ret; .data; level: .long 0; .size level, 4; table: .long 0, 0, 0; .size table, 12`;
  const { coverage } = await checkSource(body, { as: 'strlen', abi, depth: 'quick', jobs: 1 });
  return coverage.unreached.flatMap(({ variable }) => variable ?? []);
}

it.each([
  ['sysv64', 'cmp dword ptr [rip + level], 0', 'level'],
  ['sysv64', 'lea rax, [rip + level]; mov ecx, [rax]; and ecx, 4; mov eax, 1', 'level'],
  ['sysv64', 'mov rax, [rip + table@GOTPCREL]; test byte ptr [rax + 4], 1', 'table+4'],
  [
    'cdecl',
    'call 3f; 3: pop ecx; add ecx, offset _GLOBAL_OFFSET_TABLE_ + 1; cmp dword ptr [ecx + level@GOTOFF], 0',
    'level',
  ],
])('a branch in %s code after `%s` is said to test %s', async (abi, test, name) => {
  expect(await variablesOf(abi, test)).toEqual([{ name, value: '0', definable: name === 'level' }]);
});

it('a variable that is loaded and then overwritten is not named', async () => {
  expect(await variablesOf('sysv64', 'mov eax, [rip + level]; xor eax, eax; test eax, eax')).toEqual([]);
});
