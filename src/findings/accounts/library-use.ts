/** Accounts of what goes wrong in a call of the C library, or with the blocks that it gives. */
import { byteName } from '../../arguments/text.ts';
import type { Kind } from '../../harness/kinds.ts';
import type { Access } from '../../harness/memory/fence.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Allocation } from '../../harness/stand-ins/allocator.ts';
import type { Misuse } from '../../harness/stand-ins/stand-ins.ts';
import type { Subject } from '../../harness/subject.ts';
import { counted } from '../../words.ts';
import { registerName } from '../../x86/conventions.ts';
import { PAGE } from '../../x86/image.ts';
import { RSP } from '../../x86/registers.ts';
import { lastTo } from '../blame.ts';
import type { Account } from '../finding.ts';
import { accountOfAccess } from './accesses.ts';
import { pointerText } from './values.ts';

type Words = Omit<Account, 'at'>;

function wordsForMisuse({ abi }: Subject, { what, name, stackPointer }: Misuse): Words {
  const pointer = registerName(RSP, abi.bits);
  const excess = stackPointer % abi.callAlignment;
  switch (what) {
    case 'misaligned':
      return {
        title: `calls ${name} with a misaligned stack`,
        message: `calls ${name} with ${pointer} ${counted(excess, 'byte')} past a multiple of ${abi.callAlignment}`,
        cause: `${name} may keep vectors on the stack, and would then crash. The return address and each push move ${pointer} by ${abi.bits / 8}; lower it by ${excess} more for this call.`,
      };
    case 'no-shadow-space':
      return {
        title: `calls ${name} with no shadow space`,
        message: `calls ${name} with less than ${abi.shadowSpace} bytes between ${pointer} and its own return address`,
        cause: `Under ${abi.title}, ${name} may overwrite the ${abi.shadowSpace} bytes above ${pointer}. Reserve them, below anything that must survive the call.`,
      };
    case 'direction':
      return {
        title: `calls ${name} with the direction flag set`,
        message: `calls ${name} while the direction flag is set`,
        cause: 'Its string instructions would run backward. Put cld before the call.',
      };
    case 'overlap':
      return {
        title: `passes overlapping buffers to ${name}`,
        message: `calls ${name} with a destination that overlaps its source`,
        cause: `${name} may copy in any order. Only memmove allows an overlap.`,
      };
    case 'bad-free':
      return {
        title: 'frees what it does not own',
        message: `calls ${name} with a pointer that is not the start of a live block`,
        cause: 'Only NULL, or a pointer just as malloc or calloc gave it, may be freed, and that only once.',
      };
    case 'leak':
      return {
        title: 'leaks a block',
        message: `gets a block from ${name}, and neither frees it, returns it nor keeps a pointer to it`,
        cause:
          'Nothing can free that block once the routine has returned. Free it on every path, those for errors too.',
      };
    case 'invalid':
      return {
        title: `passes bad arguments to ${name}`,
        message: `calls ${name} with arguments that its contract does not allow`,
        cause: `What ${name} does with them is undefined.`,
      };
  }
}

function blockNear({ library }: Observation, address: number): Allocation | undefined {
  const distance = ({ address: start, size }: Allocation): number =>
    Math.max(start - address, address - start - size, 0);
  const [nearest] = library.blocks.toSorted((a, b) => distance(a) - distance(b));
  return nearest && distance(nearest) < 2 * PAGE ? nearest : undefined;
}

function wordsForBlockAccess({ address, size, write }: Access, block: Allocation, needed: number): Words {
  const start = address - block.address;
  const [verb, title] = write ? ['stores to', 'writes'] : ['loads', 'reads'];
  const name = block.state === 'errno' ? 'errno' : 'a block';
  const range = `${verb} ${size === 1 ? `byte ${start}` : `bytes [${start}..${start + size})`} of ${name}`;
  if (write && block.keptFor === 'all' && start >= 0 && start + size <= block.size) {
    return {
      title: 'writes to a block that all calls share',
      message: `${range} that an earlier call has kept in static data`,
      cause: 'Two threads, or a signal handler, would share that memory. Keep working data on the stack.',
    };
  }
  if (block.state === 'freed') {
    return {
      title: `${title} a block that it has freed`,
      message: `${range} that has been freed`,
      cause: 'Free a block only after its last use.',
    };
  }
  return {
    title: `${title} ${start < 0 ? 'before the start' : 'past the end'} of ${name}`,
    message: `${range}, which has ${counted(block.size, 'byte')}`,
    cause:
      block.state === 'errno'
        ? 'errno is an int.'
        : `The routine asked for ${counted(block.size, 'byte')}, and only those are its own.${block.size < needed ? ` The copy needs ${needed}, with its terminator.` : ''}`,
  };
}

function accountOfBlock(subject: Subject, seen: Observation, wanted: Uint8Array): Account {
  const { returned, blocks, refusedSize } = seen.library;
  const at = seen.stoppedAt;
  if (seen.result === 0 && refusedSize > 0) {
    const size = Number.isSafeInteger(refusedSize) ? counted(refusedSize, 'byte') : 'more memory than there is';
    return {
      title: 'asks for far too much memory',
      message: `returns NULL after asking for ${size}, where ${counted(wanted.length, 'byte')} would do`,
      cause:
        "That allocation cannot succeed. The size to pass is the string's length, and one more for its terminator.",
      at,
    };
  }
  if (returned && blockNear(seen, seen.result)?.keptFor) {
    const cause = 'The caller will free the result, so each call must allocate its own.';
    return { title: 'does not return a new block', message: 'returns a block from an earlier call', cause, at };
  }
  if (!returned) {
    const block = blockNear(seen, seen.result);
    const pointer = !block
      ? pointerText(seen.buffers, seen.result, subject.unit)
      : block.state === 'freed'
        ? 'a block that it has freed'
        : `a pointer ${counted(seen.result - block.address, 'byte')} past the start of its block`;
    return {
      title: 'does not return a new block',
      message: `returns ${pointer}${blocks.length === 0 && !seen.library.hasFailed ? ', and never calls malloc' : ''}`,
      cause: 'The caller will free the result, so it must be just what malloc gave: NULL only if that was NULL.',
      at,
    };
  }
  if (returned.length < wanted.length) {
    return {
      title: 'returns a block that is too small',
      message: `returns a block of ${counted(returned.length, 'byte')}, and the copy needs ${wanted.length}`,
      cause: 'The block must hold the string and its terminator.',
      at,
    };
  }
  const index = wanted.findIndex((byte, each) => byte !== returned[each]);
  const target = seen.result + index;
  const store = lastTo(subject, seen, ({ accesses }) =>
    accesses.some((each) => each.write && each.address <= target && target < each.address + each.size),
  );
  return {
    title: 'leaves the wrong bytes in its block',
    message: `byte ${index} of the block is ${byteName(returned[index])}, and should be ${byteName(wanted[index])}`,
    cause: `${index >= wanted.length - subject.unit ? 'That is the terminator. ' : ''}A block from malloc holds junk until the routine stores to it.`,
    at: store,
  };
}

/** Undefined if the finding has nothing to do with the library. `access` is the one that was wrong, if one was. */
export function accountOfLibraryUse(
  subject: Subject,
  seen: Observation,
  kind: Kind,
  access?: Access,
): Account | undefined {
  const { misuse, wanted } = seen.library;
  if (kind === 'abi-violation' && misuse) return { ...wordsForMisuse(subject, misuse), at: misuse.at };
  if (kind === 'wrong-result' && wanted && !seen.resultIsRight) return accountOfBlock(subject, seen, wanted);
  if (!access) return undefined;
  const block = blockNear(seen, access.address);
  const inBlock = block && { ...wordsForBlockAccess(access, block, wanted?.length ?? 0), at: access.at };
  if (!access.standIn) return inBlock;
  const account = inBlock ?? {
    ...accountOfAccess(subject, seen, access, kind === 'read-fault'),
    cause: `The arguments that it passes make ${access.standIn} do that.`,
  };
  return { ...account, message: `calls ${access.standIn}, which ${account.message}` };
}
