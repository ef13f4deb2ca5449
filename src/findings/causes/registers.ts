import { GPR_NAMES } from '../../x86/registers.ts';

/** The name of a register's low 1, 2, 4 or 8 bytes. */
export function partName(index: number, size: number): string {
  const name = GPR_NAMES[index];
  if (size > 4) return name;
  if (index >= 8) return name + (size === 1 ? 'b' : size === 2 ? 'w' : 'd');
  const stem = name.slice(1);
  return size === 1 ? `${stem.replace('x', '')}l` : size === 2 ? stem : `e${stem}`;
}
