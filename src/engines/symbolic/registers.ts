import type { Register } from '../../ir/nodes.ts';

const slots = new Map<string, number>();

/** A small number for each register, given out as they are met. */
export function slotOf(register: Register): number {
  const name = JSON.stringify([
    register.op,
    'index' in register ? register.index : 'flag' in register ? register.flag : register.name,
    'part' in register && register.part,
  ]);
  if (!slots.has(name)) slots.set(name, slots.size);
  return slots.get(name) as number;
}
