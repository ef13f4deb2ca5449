import { CONTRACTS } from '../../contracts/known.ts';
import { ABI_NAMES, ABIS } from '../../x86/conventions.ts';
import type { RunReply } from '../protocol.ts';
import { SYNTAXES } from '../read-state.ts';
import type { Settings } from '../state.ts';
import { button, byId, element, fill } from './dom.ts';
import { LABELS } from './words.ts';

type Name = keyof Settings;
const NAMES = Object.keys(LABELS) as Name[];

const control = (name: Name): HTMLInputElement | HTMLSelectElement => byId<HTMLSelectElement>(`setting-${name}`);

const options = (choices: readonly string[], labelOf = (value: string): string => value): HTMLElement[] =>
  choices.map((value) => element('option', { value }, labelOf(value)));

const namesSet = (settings: Settings): Name[] => NAMES.filter((name) => settings[name] !== undefined);
const settingText = (settings: Settings, name: Name): string => `${LABELS[name]}: ${settings[name]}`;

/** The settings' controls. Each setting that is in force is also in sight while they are folded away. */
export class SettingsPanel {
  private readonly onChange: (changes: Settings) => void;
  private settings: Settings = {};

  constructor(onChange: (changes: Settings) => void, onRoutine: (symbol: string) => void) {
    this.onChange = onChange;
    control('as').append(...options([...CONTRACTS.keys()].sort()));
    control('abi').append(...options(ABI_NAMES, (name) => ABIS[name as keyof typeof ABIS].title));
    control('syntax').append(...options(SYNTAXES));
    for (const name of NAMES) {
      control(name).addEventListener('input', () => {
        const value = control(name).value.trim() || undefined;
        if (name === 'symbol' && value) onRoutine(value);
        else onChange({ [name]: value });
      });
    }
  }

  /** An exercise's settings fix all but the syntax and, unless they name one, the routine in the stepper. */
  show(settings: Settings, ofExercise: Settings | undefined): void {
    this.settings = settings;
    const isExercise = ofExercise !== undefined;
    const isFixed = (name: Name): boolean =>
      name === 'symbol' ? ofExercise?.symbol !== undefined : isExercise && name !== 'syntax';
    for (const name of NAMES) {
      const value = settings[name] ?? '';
      if (name !== 'symbol' && control(name).value.trim() !== value) control(name).value = value;
      control(name).disabled = isFixed(name);
    }
    // The heading shows these two, and in an exercise there is nothing to do about them.
    const shown = namesSet(settings).filter((name) => !(isExercise && (name === 'as' || name === 'abi')));
    const chips = shown.map((name) => {
      const text = settingText(settings, name);
      if (isFixed(name)) return element('span', { class: 'chip' }, text);
      return button(`${text} ✕`, () => this.onChange({ [name]: undefined }), {
        class: 'chip',
        title: 'Clear this setting',
      });
    });
    fill(byId('chips'), ...chips);
  }

  /** What the code was taken for, and which other routines it has. */
  showRoutines({ outline, called }: Partial<RunReply>): void {
    const routine = called?.routine;
    byId('routine').textContent = routine ? `${routine.function} · ${routine.abi.title}` : '';
    if (!outline) return;
    const current = routine?.symbol ?? this.settings.symbol ?? '';
    const names = [...new Set([...outline.routines, current])];
    byId('routines').hidden = outline.routines.length < 2;
    fill(control('symbol'), ...options(names, (name) => name || 'choose one'));
    control('symbol').value = current;
  }

  /** Says that these were cleared along with the text that they were for. */
  offerToRestore(cleared: Settings): void {
    const texts = namesSet(cleared).map((name) => settingText(cleared, name));
    const restore = (): void => {
      this.offerToRestore({});
      this.onChange(cleared);
    };
    byId('cleared').hidden = texts.length === 0;
    fill(
      byId('cleared'),
      `The earlier code's settings went with it (${texts.join(', ')}). `,
      button('Restore them', restore, { class: 'link' }),
    );
  }
}
