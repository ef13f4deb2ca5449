import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CLI, ROOT } from '../../support/command.ts';
import { describeWith } from '../../support/system.ts';
import { projectMaker, routine } from '../find/support.ts';
import { check, foldersOf, mark, RIGHT, RIGHT_IN_C, WRONG } from '../marking/support.ts';

const make = projectMaker();
const REQUIRE = ['--require', 'ft_strlen'];
const SECRET = 'SECRET_WORD';
/** The built-in assembler has no incbin, so a source with this goes to nasm. */
const BY_NASM = 'section .data\nincbin "data.txt"\nsection .text\n';
const GNU = '.globl ft_strlen\nft_strlen:\n';

describeWith(['gcc', 'clang', 'nasm', 'fasm', 'libc6-dev'], 'a submission among several', () => {
  const prying = {
    'builtin/a.asm': '%include "../honest/a.asm"\n',
    'builtin-key/a.asm': '%include "../key.txt"\n',
    'by-link/a.asm': '%include ".hidden/a.asm"\n',
    'c/strlen.c': '#include "../key.txt"\n',
    'c-pasted/strlen.c': `asm(".inc" "lude \\"key.txt\\"");\n${RIGHT_IN_C}`,
    'catalogue/a.S': `#define fp_strlen_byte ft_strlen\n#include "${ROOT}asm/x86-64/strlen/byte.s"\n`,
    'clang/a.s': `.section __TEXT,__text\n${GNU}.incbin "key.txt"\n.include "key.txt"\n`,
    'fasm/a.fasm': "format ELF64\ninclude '../key.txt'\n",
    'gas/a.s': `${GNU}.incbin "gas/../key.txt"\n`,
    'nasm/a.asm': `${BY_NASM}%strcat NEXT "hon", "est/a.asm"\n%include NEXT\n`,
    'nasm/data.txt': '',
    'nasm-bytes/a.asm': routine('ft_strlen', 'incbin "key.txt"'),
    'process/a.asm': `${BY_NASM}%include "/proc/self/environ"\n`,
    'process/data.txt': '',
  };

  it("reaches neither another's files nor the teacher's, and its feedback names neither", () => {
    const cwd = make({ ...prying, 'honest/a.asm': RIGHT, 'key.txt': `${SECRET} 1\n` });
    symlinkSync('../honest', join(cwd, 'by-link/.hidden'));
    const { marks, stdout, stderr } = mark(cwd, ['honest', ...foldersOf(prying)], [...REQUIRE, '--feedback', 'out']);
    const { honest, ...others } = marks;
    expect(honest).toBe('pass');
    for (const [folder, given] of Object.entries(others)) expect(given, folder).toMatch(/^(did not build|missing)$/);
    expect(stdout + stderr).not.toContain(SECRET);
    expect(stderr).toContain('builtin/a.asm:1: this includes a file from outside');
    for (const folder of foldersOf(prying))
      expect(readFileSync(join(cwd, `out/${folder}.md`), 'utf8')).not.toMatch(/honest|SECRET/);
  });

  it('gets no line of an outside file by naming it as a place, and no variable of the environment', () => {
    const cwd = make({
      'key.txt': `${SECRET}\n`,
      'env/a.asm': '%defstr A %!NOTE\n%defstr B %!PWD\n%error A B\n',
      'place/a.S': '#if 0\n#include "../key.txt"\n#endif\n#line 1 "key.txt"\n#error here\n',
    });
    const { stderr } = check(cwd, ['env', 'place'], { NOTE: SECRET });
    expect(stderr).toMatch(/env\/a.asm:\d[\s\S]*here/);
    expect(stderr).not.toMatch(new RegExp(`${SECRET}|${cwd}`));
  });

  it("has its own files, the system's headers, and the -I folders less the other submissions", () => {
    const cwd = make({
      'given.h': '#define START 0\n',
      'given.asm': RIGHT.replaceAll('ft_strlen', 'given'),
      'c/strlen.c': `#include <string.h>\n#include <emmintrin.h>\n#include "given.h"\n${RIGHT_IN_C.replace('0', 'START')}`,
      'nasm/data.txt': 'text',
      'nasm/a.asm': `${BY_NASM}extern given\n${routine('ft_strlen', 'jmp given')}`,
      'copy/ft_strlen.c': '#include <c/strlen.c>\n',
    });
    const { marks } = mark(cwd, ['c', 'nasm', 'copy'], [...REQUIRE, '-I', '.', '--with', 'given.asm']);
    expect(marks).toEqual({ c: 'pass', nasm: 'pass', copy: 'did not build' });
  });

  it('is not checked where the tools cannot be confined, unless the teacher says so', () => {
    const cwd = make({ 'c/ft_strlen.c': RIGHT_IN_C, 'plain/a.asm': RIGHT });
    mkdirSync(join(cwd, 'bin'));
    for (const tool of ['cc', 'as']) symlinkSync(`/usr/bin/${tool}`, join(cwd, 'bin', tool));
    const withoutPerl = (...options: string[]) =>
      mark(cwd, ['c', 'plain'], [...REQUIRE, ...options], { PATH: join(cwd, 'bin') });
    expect(withoutPerl()).toMatchObject({
      marks: { c: 'not checked', plain: 'pass' },
      stderr: expect.stringContaining('give --no-sandbox'),
    });
    expect(withoutPerl('--no-sandbox').marks).toEqual({ c: 'pass', plain: 'pass' });
  });

  it('cannot make a tool fill the disk or the memory', () => {
    const cwd = make({
      'disk/ft_strlen.s': `${GNU}.incbin "disk/ft_strlen.s"\n.fill 200000000, 1, 0x90\n`,
      'memory/ft_strlen.s': `${GNU}.incbin "memory/ft_strlen.s"\n.rept 400000000\nnop\n.endr\n`,
      'plain/a.asm': RIGHT,
    });
    const { marks, stderr } = mark(cwd, ['disk', 'memory', 'plain'], [...REQUIRE, '--assembler', 'system']);
    expect(marks).toEqual({ disk: 'did not build', memory: 'did not build', plain: 'pass' });
    expect(stderr).toMatch(/128 MiB of output[\s\S]*1024 MiB of memory/);
  });

  it('is checked under a name that is not UTF-8', () => {
    const cwd = make({});
    const write = (path: string, text: string) => {
      mkdirSync(Buffer.from(join(cwd, path, '..'), 'latin1'), { recursive: true });
      writeFileSync(Buffer.from(join(cwd, path), 'latin1'), text);
    };
    write('class/Jos\xe9/d\xe9j\xe0.asm', WRONG);
    write('class/Jos\xe8/strlen\xff.c', '#include "body.h"\n');
    write('class/Jos\xe8/body.h', RIGHT_IN_C);
    const shell = (line: string) =>
      spawnSync('bash', ['-c', `fencepost() { "$0" "${CLI}" "$@"; }; ${line}`, process.execPath], {
        cwd,
        encoding: 'utf8',
      });
    shell('fencepost check class/*/ --require ft_strlen --depth quick --csv marks.csv --feedback out');
    expect(readFileSync(join(cwd, 'marks.csv'), 'utf8')).toBe(
      'project,strlen\nclass/Jos\\u{dce8}/,pass\nclass/Jos\\u{dce9}/,fail\n',
    );
    const replay = /again: (.*)/.exec(
      readFileSync(join(cwd, 'out', readdirSync(join(cwd, 'out')).sort()[1]), 'utf8'),
    )?.[1];
    expect(shell(`cd class/Jos$'\\xe9' && ${replay}`).stdout).toContain('returns the wrong result');
  });

  it('is judged by its source and not an older object, and by assembly alone if that is asked', () => {
    const files = {
      'c/hw1.c': RIGHT_IN_C,
      'compiled/a.txt': '',
      'object/a.txt': '',
      'plain/a.asm': RIGHT,
      'renamed/ft_strlen.s': `#include <stddef.h>\n${RIGHT_IN_C}`,
      'renamed-routine/hw1.c': RIGHT_IN_C.replace('ft_strlen', 'length'),
      'stale/hw1.c': RIGHT_IN_C.replace('return n', 'return n + 1'),
    };
    const cwd = make(files);
    execFileSync(
      'sh',
      [
        '-c',
        'gcc -c c/hw1.c -o stale/hw1.o && cp stale/hw1.o object && cp stale/hw1.o renamed-routine && gcc -S c/hw1.c -o compiled/a.s',
      ],
      { cwd },
    );
    const marksWith = (...options: string[]) =>
      Object.values(mark(cwd, foldersOf(files), [...REQUIRE, ...options]).marks);
    expect(marksWith()).toEqual(['pass', 'pass', 'pass', 'pass', 'pass', 'missing', 'fail wrong-result']);
    expect(marksWith('--assembly-only')).toEqual([
      'missing',
      'missing',
      'missing',
      'pass',
      'missing',
      'missing',
      'missing',
    ]);
  });
});
