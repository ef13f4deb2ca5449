import { describe, expect, it } from 'vitest';
import { STATE } from '../../../src/engines/state.ts';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { FLAGS, flagMask } from '../../../src/x86/registers.ts';
import { Workshop } from '../../objects/workshop.ts';
import { describeWith } from '../../support/system.ts';
import { using } from '../support/machines.ts';
import { DATA } from '../support/snapshot.ts';

const given = using(() => builtinEngine);

describe('the flags that a shift or a rotation leaves undefined follow from its count', () => {
  it.each([
    ['shl eax, cl', 0, ''],
    ['shl eax, cl', 32, ''],
    ['shl eax, cl', 1, 'af'],
    ['shl eax, cl', 3, 'af of'],
    ['shr al, cl', 7, 'af of'],
    ['shr al, cl', 8, 'cf af of'],
    ['shl ax, 17', 0, 'cf af of'],
    ['sar al, cl', 9, 'af of'],
    ['shld eax, edx, cl', 1, 'af'],
    ['shrd rax, rdx, cl', 40, 'af of'],
    ['rol eax, cl', 1, ''],
    ['ror al, cl', 8, 'of'],
    ['rcl al, cl', 9, 'of'],
    ['rcr eax, 1', 0, ''],
  ])('%s, with cl = %i: %j', (statement, rcx, expected) =>
    given(`cmp eax, eax\n${statement}\npushf\npop rbx\nret`, (rig) => {
      const [low, high] = [0, -1].map((junk) => {
        rig.heap.words[STATE.undefinedFlags >> 2] = junk;
        expect(rig.call({ rax: 0x1234, rcx }).run(9)).toBe('left');
        return Number(rig.register('rbx'));
      });
      expect(FLAGS.filter((flag) => (low ^ high) & flagMask(flag)).join(' ')).toBe(expected);
    }),
  );
});

const setFlags = (bits: number) => `push ${bits}\npopfq`;
const CHECKING = setFlags(1 << 18);
const READ_FLAGS = 'pushfq\npop rax\npush 0\npopfq';
const loadMxcsr = (value: number) => `mov dword ptr [rdi], ${value}\nldmxcsr [rdi]`;

/** Each gets an aligned buffer in rdi, and gives rax. */
const ROUTINES = [
  `${setFlags(0x3f_feff)}\n${READ_FLAGS}`,
  `${setFlags(1 << 21)}\n.byte 0x66, 0x6a, 1, 0x66, 0x9d\n${READ_FLAGS}`,
  `${setFlags(1 << 8)}\nnop`,
  `${CHECKING}\nmov eax, [rdi + 4]\nmov al, [rdi + 1]\n${READ_FLAGS}`,
  `${CHECKING}\nmov eax, [rdi + 2]`,
  `${CHECKING}\nlea rax, [rip + 1f]\njmp rax\n1: mov [rdi + 1], ax`,
  `${CHECKING}\n${setFlags(0)}\nmov eax, [rdi + 1]`,
  `${CHECKING}\nlea rsi, [rdi + 33]\nmov ecx, 2\nrep movsd`,
  'stmxcsr [rdi]\nmov eax, [rdi]',
  `${loadMxcsr(0x7fbf)}\nvstmxcsr [rdi + 4]\nmov eax, [rdi + 4]`,
  loadMxcsr(1 << 20),
];

/** Prints what each routine returns, or the signal that ends it. */
const MAIN = `
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
extern long (*routines[])(void *);
int main(void) {
  static long buffer[16];
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  for (int i = 0, status; routines[i]; i++) {
    if (!fork()) _exit(dprintf(1, "%ld\\n", routines[i](buffer)) < 0);
    wait(&status);
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (signal) dprintf(1, "%s\\n", signal == SIGBUS ? "alignment-check" : signal == SIGTRAP ? "single-step" : "reserved");
  }
}`;

describeWith(['gcc'], 'popf, ldmxcsr and stmxcsr', () => {
  const shop = new Workshop();

  it('give the results and the exceptions that the host CPU gives', async () => {
    const bodies = ROUTINES.map((source, index) => `routine${index}:\n${source}\nret\n`).join('');
    const table = `.data\n.globl routines\nroutines: .quad ${ROUTINES.map((_, index) => `routine${index}`)}, 0\n`;
    shop.write('routines.s', `.intel_syntax noprefix\n${bodies}${table}`);
    shop.write('main.c', MAIN);
    const expected = shop.run(shop.make('main', 'gcc main.c routines.s')).trim().split('\n');
    const got: string[] = [];
    for (const source of ROUTINES) {
      await given(`${source}\nret`, (rig) => {
        rig.setWindows(true);
        const stop = rig.call({ rdi: DATA }).run(99);
        got.push(stop === 'left' ? `${rig.register('rax')}` : stop);
      });
    }
    expect(got).toEqual(expected);
  });
});
