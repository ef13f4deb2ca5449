import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { findImplementations } from '../../src/objects/indirect.ts';
import { labelOf } from '../../src/objects/library.ts';
import { readLibrary } from '../../src/objects/read.ts';
import { describeWith } from '../support/system.ts';
import { Workshop } from './workshop.ts';

/** The functions named `right…` are the ones that each resolver can return. */
const RESOLVERS = `
typedef int (*function)(void);
#define BODY(name, n) static int name(void) { return n; }
#define HELPER __attribute__((noinline)) static
#define INDIRECT(name) int name(void) __attribute__((ifunc("pick_" #name))); static function pick_##name(void)
BODY(right1, 1) BODY(right2, 2) BODY(right3, 3) BODY(other1, 4) BODY(other2, 5)
volatile int level;
function volatile hook = right1;
void run_once(function);
function choose(function, function);

INDIRECT(direct) { return level > 1 ? right1 : level ? right2 : right3; }

HELPER function fast(void) { return level ? right2 : 0; }
HELPER function either(function a, function b) { return level > 1 ? a : b; }
INDIRECT(helped) { function f = fast(); return f ? f : either(right1, right3); }

static const struct { int level; function other, right; } rows[] = {{2, other1, right1}, {1, other2, right2}, {0, other1, right3}};
INDIRECT(indexed) { return rows[level].right; }
INDIRECT(searched) { __typeof__(*rows) *row = rows; while (row->level > level) row++; return row->right; }

INDIRECT(switched) {
  switch (level) {
    case 0: level = 7; return right1;
    case 1: level++; return right2;
    case 2: level = 9; return right3;
    case 3: level--; return right1;
    case 4: level *= 3; return right2;
  }
  return right3;
}

HELPER void fill(function *f) { if (level) *f = level > 1 ? right2 : right3; }
INDIRECT(filled) { function f = right1; fill(&f); return f; }
INDIRECT(initialised) { run_once(other1); return level > 1 ? right1 : level ? right2 : right3; }

INDIRECT(open_hook) { return level > 1 ? hook : level ? right2 : right3; }
INDIRECT(open_choice) { return level ? right3 : choose(right1, right2); }`;

const TABLE = `.globl f
.type f, @gnu_indirect_function
f: lea table(%rip), %r8
  jmp choose
right1: ret
right2: ret
.section .rodata
table: .long right1 - table, 0, right2 - table`;
const CHOOSER = '.text\nchoose: movslq (%r8,%rdi,4), %rax\nadd %r8, %rax\nret';

function implementationsIn(file, name) {
  const { library } = readLibrary(readFileSync(file), file);
  const lookup = (reference) =>
    reference.symbol.section === 'undefined' ? library.find(reference.symbol.name) : reference;
  const { found, isComplete } = findImplementations(library.find(name), lookup);
  return `${found.map(labelOf).sort().join(' ')}${isComplete ? '' : ' and perhaps more'}`;
}

describeWith(['binutils', 'gcc', 'clang'], "an indirect function's implementations", () => {
  const shop = new Workshop();

  it.each([
    'gcc -c -O2',
    'gcc -c -O0',
    'gcc -c -O2 -m32 -fPIC',
    'gcc -c -O1 -fno-pic -ffunction-sections',
    'clang -c -O2 -fPIC',
    'clang -c -O1 -m32 -fPIC',
    'gcc -shared -nostdlib -O2 -fPIC',
    'gcc -shared -nostdlib -O2 -m32 -fPIC',
    'gcc -static -nostdlib -O2 -fno-pic -Wl,--unresolved-symbols=ignore-all,-e0',
  ])('are found through helpers and tables after %s', (command) => {
    shop.write('resolvers.c', RESOLVERS);
    const file = shop.make('resolvers', `${command} resolvers.c`);
    const names = [...RESOLVERS.matchAll(/^INDIRECT\((\w+)/gm)].map(([, name]) => name);
    // A linked file does not say where a switch's table ends, and Clang's 32-bit code chooses by arithmetic.
    const unsure = !command.includes(' -c ') ? 'switched' : /clang.*-m32/.test(command) ? 'helped' : '';
    for (const name of names) {
      const all = `right1 right2 right3${name.startsWith('open') ? ' and perhaps more' : ''}`;
      const expected =
        name === unsure ? /^right1 right2 right3$|^(right\d )+and perhaps more$/ : new RegExp(`^${all}$`);
      expect(implementationsIn(file, name), name).toMatch(expected);
    }
  });

  it('are found in a table of distances, and are not known to be all when its reader is missing', () => {
    expect(implementationsIn(shop.assemble('whole', `${TABLE}\n${CHOOSER}`), 'f')).toBe('right1 right2');
    expect(implementationsIn(shop.assemble('part', TABLE), 'f')).toBe('right1 right2 and perhaps more');
  });
});
