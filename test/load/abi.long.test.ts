import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { catalogueFiles } from '../../src/load/catalogue/files.ts';
import { routinesFromSource } from '../../src/load/from-source.ts';
import { Workshop } from '../objects/workshop.ts';
import { describeWith } from '../support/system.ts';
import { functions, load, loadOne } from './loading.ts';

const MANIFEST = readFileSync('fixtures/faults/manifest.tsv', 'utf8').trim().split('\n').slice(1);

const LOOPS = `
typedef __SIZE_TYPE__ size_t;
CALL size_t my_strlen(const char *s) { size_t n = 0; while (s[n]) n++; return n; }
CALL void *my_memset(char *d, int c, size_t n) { for (size_t i = 0; i < n; i++) d[i] = c; return d; }
CALL void *my_memmove(char *d, const char *s, size_t n) {
  if (d < s) for (size_t i = 0; i < n; i++) d[i] = s[i];
  else while (n--) d[n] = s[n];
  return d;
}
CALL char *my_strcpy(char *d, const char *s) { return my_memmove(d, s, my_strlen(s) + 1); }
CALL int my_memcpy_s(char *d, size_t room, const char *s, size_t n) {
  if (n <= room) return !my_memmove(d, s, n);
  return !!my_memset(d, 0, room);
}`;

describe('inferring the ABI', () => {
  it.each(MANIFEST.map((row) => row.split('\t').slice(0, 3)))('both twins of %s are %s, %s', async (id, name, abi) => {
    for (const twin of ['bad', 'good']) {
      expect(await loadOne(`fixtures/faults/${id}.${twin}.s`)).toMatchObject({ function: name, abi });
    }
  });

  it('a catalogue file, given as a file, has the function and ABI of its folder, and finds the routines it calls', async () => {
    for (const { file, function: name, abi } of catalogueFiles()) {
      const routine = await loadOne(file);
      const undefinedNames = routine.program.gaps.map(({ symbol }) => symbol?.name);
      expect([routine.function, routine.abi, undefinedNames], file).toEqual([
        name,
        abi,
        /dup/.test(name) ? ['malloc'] : [],
      ]);
    }
  });

  it.each([
    ['sysv64', 'cmp byte ptr [rdi], 0'],
    ['sysv64', 'mov rcx, rdx\nrep movsb'],
    ['sysv64', 'or rcx, -1\nxor eax, eax\nrepne scasb'],
    ['sysv64', 'push rcx\nmov al, [rdi]\npop rcx'],
    ['sysv64', 'xor eax, eax'],
    ['sysv64', 'test rcx, rcx\nmov rbx, rdi\nsyscall\nmov al, [rbx]'],
    ['win64', 'cmp byte ptr [rcx], 0'],
    ['win64', 'push rdi\npush rsi\nmov rdi, rcx\nmov rsi, rdx\nmov rcx, r8\nrep movsb\npop rsi\npop rdi'],
    ['win64', 'mov r9, rdi\nmov rdi, rcx\nor rcx, -1\nrepne scasb\nmov rdi, r9'],
    ['win64', 'mov [rsp + 8], rcx\nmov [rsp + 16], rdi\nmov rax, [rsp + 8]\nmov al, [rax]\nmov rdi, [rsp + 16]'],
    ['win64', 'call 1f\nret\n1: mov al, [rcx]'],
    ['cdecl', 'mov eax, [esp + 4]\nmov al, [eax]'],
  ])('%s is read from %j', async (abi, body) => {
    const [routine] = await routinesFromSource(`.intel_syntax noprefix\nstrlen:\n${body}\nret`, { functions });
    expect(routine.abi).toBe(abi);
    expect(routine.notes.join()).toContain(`Taken to follow ${abi}`);
  });

  it('--abi overrides it, without a note', async () => {
    const { abi, notes } = await loadOne('fixtures/faults/43-memmove.good.s', { abi: 'sysv64' });
    expect([abi, notes.join().includes('follow')]).toEqual(['sysv64', false]);
  });
});

describeWith(['gcc-multilib', 'clang'], 'inferring the ABI of compiled C', () => {
  const shop = new Workshop();
  beforeAll(() => void shop.write('loops.c', LOOPS));
  const FLAGS = { sysv64: '-DCALL=', win64: '-DCALL=__attribute__((ms_abi))', cdecl: '-DCALL= -m32' };

  it.each(['gcc -O0', 'gcc -Os', 'gcc -O3 -mavx2', 'clang -O0', 'clang -O2'])('%s', async (compiler) => {
    for (const [abi, flags] of Object.entries(FLAGS)) {
      const routines = await load(shop.make('loops.o', `${compiler} ${flags} -fno-builtin -c loops.c`));
      expect(routines.map((each) => each.abi)).toEqual(Array(5).fill(abi));
    }
  });
});
