/** Accounts of loads and stores that should not have been made. */

import { pageOffset, STACK_SIZE } from '../../harness/memory/addresses.ts';
import type { Access } from '../../harness/memory/fence.ts';
import type { BufferView, Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { contains, hex, symbolAt } from '../../objects/locate.ts';
import { counted } from '../../words.ts';
import { PAGE } from '../../x86/image.ts';
import type { Account } from '../finding.ts';
import { bufferMeant, isBelowStack } from './values.ts';
import { wildAddressText } from './wild-address.ts';

type Words = Omit<Account, 'at'>;

const verbOf = ({ write }: Access): string => (write ? 'stores to' : 'loads');

function rangeText(access: Access, { name, address }: BufferView, unit: number): string {
  const start = access.address - address;
  const range = access.size === 1 ? `[${start}]` : `[${start}..${start + access.size})`;
  return `${verbOf(access)} ${unit === 1 ? name + range : `bytes ${range} of ${name}`}`;
}

function pageFault(access: Access, buffer: BufferView, { unit }: Subject): Words {
  const { name, extent, address, high } = buffer;
  const loads = rangeText(access, buffer, unit);
  if (extent === 0 && pageOffset(address) === 0) {
    return {
      title: 'reads when there is nothing to read',
      message: `${loads}, but ${name} has no bytes and points at an unmapped page`,
      cause: 'With a length of 0, a pointer may be one past the end of an object.',
    };
  }
  if (access.address < address) {
    const gap = pageOffset(address);
    return {
      title: 'reads before the start of the page',
      message: `${loads}, but the page starts ${gap === 0 ? `with ${name}` : `${counted(gap, 'byte')} before ${name}`}`,
    };
  }
  const gap = high - address - extent;
  return {
    title: 'reads past the end of the page',
    message: `${loads}, but ${name} is ${counted(extent, 'byte')} and the page ends ${gap === 0 ? '' : `${counted(gap, 'byte')} `}after ${extent === 1 ? 'it' : 'them'}`,
  };
}

function overRead(access: Access, buffer: BufferView, { unit, reads }: Subject): Words {
  const rule =
    reads === 'exact'
      ? 'The exact policy allows no read outside the buffer, as in ISO C.'
      : 'The aligned policy allows that only for a naturally aligned load that includes a byte of the buffer.';
  return {
    title: `reads ${access.address < buffer.address ? 'before the start' : 'past the end'} of ${buffer.name}`,
    message: `${rangeText(access, buffer, unit)}, but ${buffer.name} is ${counted(buffer.extent, 'byte')}`,
    cause: `${rule} This load cannot fault, so --reads page accepts it.`,
  };
}

function strayStore(access: Access, buffer: BufferView, { unit }: Subject): Words {
  const { name, writable, writableStart, address } = buffer;
  const stores = rangeText(access, buffer, unit);
  if (writable === 0) {
    return {
      title: `writes to ${name}`,
      message: `${stores}, but this call may write nothing there`,
    };
  }
  if (access.address >= address && access.address < address + writableStart) {
    return {
      title: `writes into the string that ${name} holds`,
      message: `${stores}, but the first ${counted(writableStart, 'byte')} of ${name} may only be read`,
      cause: 'Appending starts at the old terminator. Even storing back the bytes before it is a write.',
    };
  }
  const isBefore = access.address < address;
  return {
    title: `writes ${isBefore ? 'before the start' : 'past the end'} of ${name}`,
    message: `${stores}, but only ${counted(writable, 'byte')} of ${name} may be written`,
  };
}

function elsewhere(access: Access, subject: Subject, seen: Observation): Words {
  const { routine, abi } = subject;
  const { address, size, write } = access;
  const what = `${write ? 'stores' : 'loads'} ${counted(size, 'byte')}`;
  const nullBuffer = seen.buffers.find((each) => each.address === 0);
  if (nullBuffer && Math.abs(address | 0) < PAGE) {
    const cause = 'A pointer may be NULL when none of its bytes are needed.';
    return {
      title: `${write ? 'writes' : 'reads'} through NULL`,
      message: `${what} through ${nullBuffer.name}, which is NULL`,
      cause,
    };
  }
  if (address >= seen.stack.entry && address < seen.stack.entry + PAGE) {
    return {
      title: `${write ? 'writes into' : 'reads'} its caller's frame`,
      message: `${what} at offset ${address - seen.stack.entry} from the return address, in the caller's frame`,
      cause: `Under ${abi.title} that belongs to the caller. Push, or lower the stack pointer, to make room of your own; and check that --abi is right.`,
    };
  }
  if (isBelowStack(address, abi.bits)) {
    return {
      title: 'overflows the stack',
      message: `${what} below the end of the ${STACK_SIZE >> 20} MiB stack`,
    };
  }
  if (write && routine.program.sections.some((each) => contains(each, address))) {
    const cause =
      'Two threads, or a signal handler, would share that memory. Keep working data in registers or on the stack.';
    return { title: 'writes to static memory', message: `${what} at ${symbolAt(routine.program, address)}`, cause };
  }
  return {
    title: `${write ? 'writes' : 'reads'} through a wild pointer`,
    message: `${what} at ${wildAddressText(subject, seen, access)}, far from any buffer (${seen.buffers.map((each) => `${each.name} is at ${hex(each.address)}`).join(', ')})`,
  };
}

export function accountOfAccess(subject: Subject, seen: Observation, access: Access, isFault: boolean): Account {
  const buffer = bufferMeant(seen.buffers, access.address, access.write);
  const at = access.at;
  if (!buffer) return { ...elsewhere(access, subject, seen), at };
  const describe = access.write ? strayStore : isFault ? pageFault : overRead;
  return { ...describe(access, buffer, subject), at, focus: { address: access.address, size: access.size } };
}
