import type { Contract } from '../../contracts/contract.ts';
import { CONTRACTS, contractNamed } from '../../contracts/known.ts';
import type { Program } from '../../objects/program.ts';
import type { Bits } from '../../x86/registers.ts';

/** What a stand-in does, if no contract says. A `probe` touches a large frame's pages; `probe-and-grow` also makes it. */
export type Service = 'malloc' | 'calloc' | 'free' | 'tolower' | 'toupper' | 'errno' | 'probe' | 'probe-and-grow';

export interface StandIn {
  /** As the routine calls it. */
  name: string;
  /** Whether that is its C name with an underscore before it, as on macOS and 32-bit Windows. */
  hasUnderscore: boolean;
  does: Contract | Service;
  note: string;
}

const SERVICES = new Map<string, Service>([
  ['malloc', 'malloc'],
  ['calloc', 'calloc'],
  ['free', 'free'],
  ['tolower', 'tolower'],
  ['toupper', 'toupper'],
  ...['__errno_location', '__error', '__errno', '_errno'].map((name) => [name, 'errno'] as const),
]);

/** Windows' helpers for large frames, whose names already have their underscores. */
function probeNamed(name: string, bits: Bits): Service | undefined {
  if (name === '___chkstk_ms' || (name === '__chkstk' && bits === 64)) return 'probe';
  return bits === 32 && ['__chkstk', '_chkstk', '__alloca_probe', '__alloca'].includes(name)
    ? 'probe-and-grow'
    : undefined;
}

/** A C library's name for a standard function. With `_chk` it has one more argument, which no right call needs. */
const INNER_NAME = /^__([a-z]+)(?:_chk)?$/;

const functionNamed = (name: string): StandIn['does'] | undefined =>
  SERVICES.get(name) ?? contractNamed(CONTRACTS, name) ?? CONTRACTS.get(INNER_NAME.exec(name)?.[1] ?? '');

function noteOn(name: string, does: StandIn['does']): string {
  const allocates = typeof does === 'string' ? does.endsWith('alloc') : does.returns === 'block';
  const fails = allocates ? ' It gives blocks of just the size asked, and sometimes NULL.' : '';
  return `Calls to ${name} go to a stand-in, which changes all that the ABI lets it.${fails}`;
}

/** The stand-ins for a program's unresolved symbols, by address. */
export function standInsOf({ gaps, bits }: Program): Map<number, StandIn> {
  const found = new Map<number, StandIn>();
  for (const { name, address } of gaps.flatMap(({ symbol }) => symbol ?? [])) {
    const exact = probeNamed(name, bits) ?? functionNamed(name);
    const does = exact ?? functionNamed(name.replace(/^_/, ''));
    if (does) found.set(address, { name, hasUnderscore: !exact, does, note: noteOn(name, does) });
  }
  return found;
}

const ARGUMENT_COUNTS: Partial<Record<Service, number>> = { malloc: 1, calloc: 2, free: 1, tolower: 1, toupper: 1 };

export const argumentCount = (does: StandIn['does']): number =>
  typeof does === 'string' ? (ARGUMENT_COUNTS[does] ?? 0) : does.parameters.length;
