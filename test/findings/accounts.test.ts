import { expect, it } from 'vitest';
import { runSource } from '../support/subjects.ts';

const findingOf = async (body, values = ['a'], as = 'strlen') => (await runSource(body, values, { as })).findings[0];

it.each([
  ['mov rax, 0x2737341263c57e1b; mov al, [rax]', '0x2737341263c57e1b'],
  ['mov rax, 0xa737341263c57e1b; mov ecx, 3; mov [rax + 2 * rcx + 1], al', '0xa737341263c57e22'],
  ['mov rsi, 0x2737341263c57e1b; lodsb', '0x2737341263c57e1b'],
])('the wild address of "%s" keeps its low bits', async (body, address) => {
  expect((await findingOf(`${body}; ret`)).message).toContain(` at ${address},`);
});

it('a branch to a label at the end of the code is a missing ret', async () => {
  const body = 'xor eax, eax; 1: cmp byte ptr [rdi + rax], 0; je 2f; inc rax; jmp 1b; 2:';
  expect(await findingOf(body)).toMatchObject({
    title: 'runs off the end of its code',
    cause: expect.stringContaining('ret is missing'),
  });
});

it('a wrong byte is named as the picture shows it', async () => {
  const body = 'mov rax, rdi; mov word ptr [rdi], 0x0141; ret';
  expect((await findingOf(body, ['_', 'hex:0101', '2'], 'memcpy')).message).toBe("d[0] is 'A', and should be 0x01");
});
