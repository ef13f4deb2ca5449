import { expect, it } from 'vitest';
import { readLineSpans } from '../../../src/objects/elf/debug-line.ts';
import { libraryOf } from '../../../src/objects/library.ts';
import { prototypeAt, prototypeText } from '../../../src/objects/prototype.ts';
import { readObject } from '../../../src/objects/read-object.ts';
import { Random } from '../../../src/random.ts';
import { describeWith } from '../../support/system.ts';
import { Workshop } from '../workshop.ts';

const SOURCE = `
typedef __SIZE_TYPE__ size_t;
typedef unsigned char byte;
struct state { unsigned a, b[3]; };
struct node { struct node *next; };
enum mode { DOWN = -1, UP = 1 };
size_t count(const byte *restrict s, size_t n, signed char c) { return n ? *s == c : 0; }
void step(struct state *state, struct node *node, enum mode mode, _Bool last) { state->a = count((byte *)node, mode, last); }
`;

describeWith(['gcc', 'clang'], 'prototypes in DWARF', () => {
  const shop = new Workshop();
  shop.write('f.c', SOURCE);
  const build = (command) => shop.read(shop.make('f.o', `${command} -O2 -c f.c`).replace(/.*\//, ''));
  const prototypeIn = (bytes, name) => {
    const library = libraryOf(readObject(bytes, 'f.o'));
    return prototypeAt(library.find(name) ?? library.find(`_${name}`));
  };

  it.each([
    'gcc -gdwarf-2',
    'gcc -gdwarf-4 -m32',
    'gcc -gdwarf-5 -gz',
    'gcc -gdwarf-5 -gdwarf64',
    'clang -gdwarf-5',
    'clang -gdwarf-5 -gdwarf64',
    'clang -gdwarf-5 --target=x86_64-apple-macos',
    'clang -gdwarf-4 --target=i686-w64-mingw32',
  ])('are read after %s', (command) => {
    const bytes = build(command);
    const count = prototypeIn(bytes, 'count');
    expect(prototypeText(count)).toBe('size_t count(const byte *s, size_t n, signed char c)');
    expect(count.parameters.map(({ type }) => type)).toMatchObject([
      { kind: 'pointer', to: { kind: 'integer', size: 1, isSigned: false, isConst: true } },
      { kind: 'integer', aliases: ['size_t'] },
      { kind: 'integer', size: 1, isSigned: true },
    ]);
    expect(prototypeIn(bytes, 'step').parameters.map(({ type }) => type)).toMatchObject([
      { to: { kind: 'aggregate', size: 16, alignment: 4, holdsPointers: false, isConst: false } },
      { to: { holdsPointers: true } },
      { size: 4, values: [-1, 1] },
      { size: 1, values: [0, 1] },
    ]);
  });

  it.each(['gcc -g0', 'gcc -g1', 'clang -gline-tables-only'])('are unknown after %s', (command) => {
    expect(prototypeIn(build(command), 'count')).toBeUndefined();
  });

  it('come with a line table in DWARF64', () => {
    expect(readLineSpans(build('clang -gdwarf-5 -gdwarf64'), 'f.o').map(({ line }) => line)).toContain(7);
  });

  it('are absent or read, and never an error, if the debug information is damaged', () => {
    const bytes = build('gcc -g');
    const [, offset, size] = /\.debug_info +\w+ +\w+ (\w+) (\w+)/.exec(shop.run('readelf -SW f.o'));
    const random = new Random(1);
    for (let turn = 0; turn < 300; turn++) {
      const damaged = Uint8Array.from(bytes);
      damaged[Number.parseInt(offset, 16) + random.below(Number.parseInt(size, 16))] = random.next();
      expect(() => prototypeIn(damaged, 'step')).not.toThrow();
    }
  });
});
