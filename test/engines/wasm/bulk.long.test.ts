import { expect, it } from 'vitest';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { WINDOW, windowPair } from '../../../src/engines/windows.ts';
import { using } from '../support/machines.ts';
import { Random } from '../support/random.ts';
import { DATA } from '../support/snapshot.ts';

const given = using(() => builtinEngine);

it.each(['movsb', 'movsd', 'movsq', 'stosb'].flatMap((name) => ['cld', 'std'].map((way) => `${way}\nrep ${name}`)))(
  '%j does the same in bulk as element by element, wherever the windows end',
  (source) =>
    given(`${source}\nret`, (rig) => {
      const random = new Random(source);
      for (let round = 0; round < 60; round++) {
        const rsi = DATA + 2000 + random.below(8);
        const registers = { rsi, rdi: rsi + random.below(200) - 100, rcx: random.below(60), rax: 7 };
        const [slow, fast] = [0, 1700 + random.below(300)].map((start) => {
          const page = rig.bytes(DATA, 4096);
          for (let index = 0; index < page.length; index++) page[index] = index % 251;
          rig.setWindows(false);
          for (const side of start ? [WINDOW.read, WINDOW.write] : []) {
            rig.heap.kernels.open(windowPair(DATA) + side, DATA, page.byteOffset, start, start + 400);
          }
          const stop = rig.call(registers).run(999);
          return [
            stop,
            rig.machine.repeats,
            ...['rsi', 'rdi', 'rcx'].map((name) => rig.register(name)),
            Buffer.from(page).toString('latin1'),
          ];
        });
        expect(fast).toEqual(slow);
      }
    }),
);

it('a rep goes past 4 GiB, and asks the bus only once for each window', () =>
  given('rep stosb\nret', (rig) => {
    const [start, size, span] = [2 ** 40, 2 ** 32 + 5, 1 << 18];
    const offset = rig.heap.allocate(span);
    const ordinary = rig.access.bind(rig);
    let asked = 0;
    rig.access = (address, ...rest) => {
      if (address < start) return ordinary(address, ...rest);
      asked++;
      rig.heap.kernels.open(windowPair(address) + WINDOW.write, address, offset, 0, span);
      return offset;
    };
    expect(rig.call({ rdi: start, rcx: size }).run(2 ** 33)).toBe('left');
    expect([rig.register('rdi'), rig.machine.repeats, asked]).toEqual([BigInt(start + size), size, 2 ** 32 / span + 1]);
  }));
