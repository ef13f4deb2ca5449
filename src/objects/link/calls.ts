import type { ObjectFile, Relocation, Section } from '../object.ts';
import type { ImageLayout } from './layout.ts';
import type { Resolver } from './resolve.ts';

/** Compilers call these with the stack as it happens to be. */
const THUNKS =
  /get_pc_thunk|^__x86_(indirect|return)_thunk|^__llvm_retpoline|^_*(fentry__|mcount|chkstk)|security_check_cookie/;

/** The offset of the `call` that holds a reference, if one does: a direct call, or one through the GOT. */
function callHolding({ offset }: Relocation, { kind, bytes }: Section): number | undefined {
  if (kind !== 'code') return undefined;
  if (bytes[offset - 1] === 0xe8) return offset - 1;
  return bytes[offset - 2] === 0xff && (bytes[offset - 1] & 0x38) === 0x10 ? offset - 2 : undefined;
}

/** The addresses of the instructions by which an object calls functions that other objects define. */
export function externalCallsOf(caller: ObjectFile, layout: ImageLayout, resolver: Resolver): number[] {
  return layout.placed
    .filter(({ object }) => object === caller)
    .flatMap(({ section, address }) =>
      section.relocations.flatMap((relocation) => {
        const offset = callHolding(relocation, section);
        const symbol = caller.symbols[relocation.symbol];
        if (offset === undefined || relocation.kind === 'unsupported' || THUNKS.test(symbol.name)) return [];
        const target = resolver.resolve({ object: caller, symbol });
        return target.kind === 'defined' && target.definition.object !== caller ? [address + offset] : [];
      }),
    );
}
