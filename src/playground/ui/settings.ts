import { CONTRACTS } from '../../contracts/known.ts';
import { ABI_NAMES, ABIS } from '../../x86/conventions.ts';
import { SYNTAXES } from '../link.ts';
import type { RoutineFacts } from '../protocol.ts';
import type { Code } from '../state.ts';
import { byId, element } from './dom.ts';

const NAMES = ['as', 'abi', 'syntax', 'symbol', 'reads'] as const;
type Name = (typeof NAMES)[number];

const control = (name: Name): HTMLInputElement | HTMLSelectElement => byId<HTMLSelectElement>(`setting-${name}`);

function offer(name: Name, choices: [value: string, label: string][]): void {
  control(name).append(...choices.map(([value, label]) => element('option', { value }, label)));
}

export function watchSettings(onChange: (changes: Partial<Code>) => void): void {
  offer(
    'as',
    [...CONTRACTS.keys()].sort().map((name) => [name, name]),
  );
  offer(
    'abi',
    ABI_NAMES.map((name) => [name, ABIS[name].title]),
  );
  offer(
    'syntax',
    SYNTAXES.map((name) => [name, name]),
  );
  for (const name of NAMES) {
    control(name).addEventListener('change', () => onChange({ [name]: control(name).value.trim() || undefined }));
  }
}

export function showSettings(code: Code): void {
  for (const name of NAMES) control(name).value = code[name] ?? '';
}

/** What the code was taken for. */
export function showRoutine(routine: RoutineFacts | undefined, { reads = 'page' }: Code): void {
  const policy = reads === 'page' ? '' : ` · ${reads} reads`;
  byId('routine').textContent = routine
    ? `${routine.others.length > 0 ? `${routine.symbol} as ` : ''}${routine.function} · ${ABIS[routine.abi].title}${policy}`
    : '';
}
