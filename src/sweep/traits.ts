import type { BufferRole } from '../contracts/roles.ts';
import type { Callee } from '../harness/subject.ts';

/** What a contract's parameters say about the cases that it needs. */
export interface Traits {
  /** The buffers that hold the data: not outputs, not sets. */
  inputs: number[];
  /** The first two inputs are alike, and so are probably compared. */
  compares: boolean;
  /** It looks for certain values anywhere in its input. */
  seeks: boolean;
}

export function traitsOf({ roles: { buffers, scalars }, contract }: Callee): Traits {
  const inputs = [...buffers.keys()].filter((index) => buffers[index].type !== 'output' && !buffers[index].isSet);
  const [first, second] = inputs.map((index): BufferRole | undefined => buffers[index]);
  const hasNeedle =
    scalars.some((each) => each.type === 'char') || buffers.some((each) => each.isSet || each.mostly >= 0);
  return {
    inputs,
    compares: first !== undefined && first.type === second?.type && first.until < 0,
    seeks: first !== undefined && first.until < 0 && (hasNeedle || Boolean(contract.seeks?.length)),
  };
}
