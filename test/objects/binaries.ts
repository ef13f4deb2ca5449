import { copyFileSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { Workshop } from './workshop.ts';

export const TARGETS = {
  macho64: 'x86_64-apple-macos11',
  macho32: 'i386-apple-macos10.10',
  msvc64: 'x86_64-pc-windows-msvc',
  msvc32: 'i686-pc-windows-msvc',
  mingw64: 'x86_64-w64-mingw32',
  mingw32: 'i686-w64-mingw32',
  elf64: 'x86_64-linux-gnu',
  elf32: 'i686-linux-gnu',
};

/** A workshop that has fixtures/formats/reach.c, and builds it for any system. */
export class BinaryShop extends Workshop {
  constructor() {
    super();
    for (const file of ['reach.c', 'reach-helper.c']) copyFileSync(`fixtures/formats/${file}`, this.path(file));
  }

  /** Makes `reach.o` and `reach-helper.o`, and returns their names. */
  compile(target: keyof typeof TARGETS, flags = '-O2'): string {
    this.run(`clang --target=${TARGETS[target]} -c -fno-builtin -fcommon ${flags} reach.c reach-helper.c`);
    return 'reach.o reach-helper.o';
  }

  /** Runs one of LLVM's tools, which Debian may have only under a versioned name. */
  llvm(command: string): string {
    const folder = dirname(realpathSync(this.run('clang -print-prog-name=llvm-ar').trim()));
    return this.run(`${folder}/${command}`);
  }

  dll(name: string, objects: string, flags = ''): string {
    this.run(`lld-link /dll /noentry /nodefaultlib /export:my_strlen /out:${name} ${flags} ${objects}`);
    return this.path(name);
  }
}
