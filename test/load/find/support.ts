import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from '../../support/system.ts';

/** NASM source for one global routine. A semicolon ends a statement. */
export const routine = (name: string, body = 'mov rax, rdi; ret') =>
  `global ${name}\n${name}:\n${body.replaceAll(';', '\n')}\n`;

export const GOOD_STRLEN = 'or rax, -1; .next: inc rax; cmp byte [rdi + rax], 0; jne .next; ret';
export const BAD_STRLEN = GOOD_STRLEN.replace('ret', 'inc rax; ret');

/** Gives a function that writes files into a fresh folder, and returns the folder. */
export function projectMaker() {
  const scratch = scratchFolder();
  return (files: Record<string, string | Uint8Array>) => {
    const root = mkdtempSync(join(scratch, 'project-'));
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    }
    return root;
  };
}
