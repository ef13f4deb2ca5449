import type { LibraryHandle } from 'koffi';
import { InputError } from '../../errors.ts';
import { installAdvice, libraryCandidates } from './locate.ts';

type Koffi = typeof import('koffi').default;

/** koffi gives a BigInt only for what a number cannot hold. */
type Wide = number | bigint;

/** What Unicorn tells of a running CPU. */
export interface Listener {
  onBlock(address: number, size: number): void;
  onAccess(address: number, size: number, write: boolean): void;
  /** A load or store found no page. The run ends. */
  onUnmapped(address: number, size: number, write: boolean): void;
  onInterrupt(vector: number): void;
}

const HOOK = { interrupt: 1 << 0, block: 1 << 3, unmapped: (1 << 4) | (1 << 5), access: (1 << 10) | (1 << 11) };
const EVENT = { write: 17, unmappedWrite: 20 };

/** Pointers travel as plain numbers, which cost koffi less than BigInts do. */
function bindFunctions(handle: LibraryHandle) {
  const bind = (name: string, parameters: string): ((...values: unknown[]) => number) =>
    handle.func(`int uc_${name}(${parameters.replaceAll('ptr', 'uintptr_t')})`);
  return {
    open: bind('open', 'int, int, ptr'),
    close: bind('close', 'ptr'),
    control: bind('ctl', 'ptr, int, ...'),
    addHook: bind('hook_add', 'ptr, ptr, int, void *, ptr, uint64_t, uint64_t'),
    map: bind('mem_map_ptr', 'ptr, uint64_t, size_t, uint32_t, ptr'),
    unmap: bind('mem_unmap', 'ptr, uint64_t, size_t'),
    readRegister: bind('reg_read', 'ptr, int, ptr'),
    writeRegister: bind('reg_write', 'ptr, int, ptr'),
    readRegisters: bind('reg_read_batch', 'ptr, ptr, ptr, int'),
    writeRegisters: bind('reg_write_batch', 'ptr, ptr, ptr, int'),
    allocateContext: bind('context_alloc', 'ptr, ptr'),
    saveContext: bind('context_save', 'ptr, ptr'),
    restoreContext: bind('context_restore', 'ptr, ptr'),
    freeContext: bind('context_free', 'ptr'),
    start: bind('emu_start', 'ptr, uint64_t, uint64_t, uint64_t, size_t'),
    stop: bind('emu_stop', 'ptr'),
  };
}

/** libunicorn, as one thread sees it. */
export class Library {
  readonly uc: ReturnType<typeof bindFunctions>;
  readonly minorVersion: number;
  /** The callback for each type of hook. koffi has few slots for them, so all CPUs share these. */
  readonly hooks: [type: number, callback: bigint][];
  /** Who hears the hooks. Only one CPU runs at a time. */
  listener!: Listener;
  private readonly koffi: Koffi;
  private readonly describeError: (code: number) => string;

  constructor(koffi: Koffi, handle: LibraryHandle, minorVersion: number) {
    this.koffi = koffi;
    this.minorVersion = minorVersion;
    this.uc = bindFunctions(handle);
    this.describeError = handle.func('const char *uc_strerror(int)');

    // Each argument costs a conversion, so the engine's handle is taken as an int, and unused last ones are left off.
    const callback = (result: string, parameters: string[], body: (...values: never[]) => unknown): bigint =>
      koffi.register(body, koffi.pointer(koffi.proto(result, ['int', ...parameters])));
    const block = (_: number, address: Wide, size: number): void => this.listener.onBlock(Number(address), size);
    const access = (_: number, event: number, address: Wide, size: number): void =>
      this.listener.onAccess(Number(address), size, event === EVENT.write);
    const unmapped = (_: number, event: number, address: Wide, size: number): boolean => {
      this.listener.onUnmapped(Number(address), size, event === EVENT.unmappedWrite);
      return false;
    };
    this.hooks = [
      [HOOK.block, callback('void', ['int64_t', 'int'], block)],
      [HOOK.access, callback('void', ['int', 'int64_t', 'int'], access)],
      [HOOK.unmapped, callback('bool', ['int', 'int64_t', 'int'], unmapped)],
      [HOOK.interrupt, callback('void', ['int'], (_, vector: number) => this.listener.onInterrupt(vector))],
    ];
  }

  addressOf(bytes: Uint8Array): number {
    return Number(this.koffi.address(bytes));
  }

  check(status: number): void {
    if (status !== 0) throw new Error(`libunicorn: ${this.describeError(status)}`);
  }
}

async function importKoffi(): Promise<Koffi> {
  try {
    return (await import('koffi')).default;
  } catch {
    throw new InputError('the unicorn engine needs the optional package koffi; install it with `npm install koffi`');
  }
}

const loaded = new Map<string, Library>();

function open(koffi: Koffi, path: string): Library {
  const handle = koffi.load(path);
  const [major, minor] = [new Uint32Array(1), new Uint32Array(1)];
  handle.func('unsigned int uc_version(void *, void *)')(major, minor);
  if (major[0] !== 2) throw new Error(`it is version ${major[0]}.${minor[0]}`);
  const library = new Library(koffi, handle, minor[0]);
  loaded.set(path, library);
  return library;
}

export async function loadLibrary(): Promise<Library> {
  const koffi = await importKoffi();
  let problem = 'which was not found';
  for (const path of libraryCandidates(process.env, process.platform)) {
    try {
      return loaded.get(path) ?? open(koffi, path);
    } catch (error) {
      if (process.env.FENCEPOST_UNICORN)
        problem = `and FENCEPOST_UNICORN=${path} is not it (${(error as Error).message})`;
    }
  }
  throw new InputError(`the unicorn engine needs libunicorn 2, ${problem}; ${installAdvice(process.platform)}`);
}
