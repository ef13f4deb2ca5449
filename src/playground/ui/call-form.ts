import type { Roles } from '../../contracts/roles.ts';
import type { BufferView } from '../../harness/observe.ts';
import { counted, joined } from '../../words.ts';
import { SIGHT } from '../memory-rows.ts';
import { gapAfter, groupsOf, withGap, withOneEntryEach } from '../placing.ts';
import type { RoutineFacts } from '../protocol.ts';
import type { Call } from '../state.ts';
import { button, byId, type Child, element, fill } from './dom.ts';

interface Slider {
  name: string;
  row: HTMLElement;
  label: HTMLElement;
  input: HTMLInputElement;
  output: HTMLOutputElement;
  /** Of the buffers that it moves, the one that ends last. */
  last: string;
}

const QUOTED = /^(["“”].*["“”]|['‘’].*['‘’])$/s;
const BARE_FILL = /^fill:[^:]+$/;
const CHOSEN = {
  align: 'where a buffer starts',
  at: 'where a buffer starts',
  before: 'the bytes around the buffers',
  after: 'the bytes around the buffers',
  junk: 'the junk in the registers',
};

/** The arguments, and a slider for each buffer. The controls outlive a run, so that they keep the focus. */
export class CallForm {
  private readonly onChange: (call: Call) => void;
  private call: Call = { function: '', values: [], placement: {} };
  private inputs: HTMLInputElement[] = [];
  private sliders: Slider[] = [];
  private shape = '';

  constructor(onChange: (call: Call) => void) {
    this.onChange = onChange;
  }

  /** `buffers` is missing if the call could not be made. */
  show(routine: RoutineFacts, call: Call, buffers?: readonly BufferView[]): void {
    const { roles } = routine;
    if (this.shape !== `${routine.function} ${routine.unit}`) this.build(routine);
    this.call = call;
    for (const [slot, input] of this.inputs.entries()) {
      if (input.value !== (call.values[slot] ?? '')) input.value = call.values[slot] ?? '';
    }
    const groups = groupsOf(roles, call.values);
    for (const slider of this.sliders) {
      const group = groups.find(([host]) => host === slider.name);
      slider.row.hidden = !group;
      if (group) this.showSlider(slider, group, buffers);
    }
    fill(
      byId('call-hints'),
      this.quotesHint(roles),
      this.fillerHint(routine),
      this.placementHint(buffers !== undefined),
    );
  }

  private showSlider(slider: Slider, group: string[], buffers?: readonly BufferView[]): void {
    const { label, input, output } = slider;
    label.textContent = `Slide ${joined(group)} to the guard page`;
    const { last = slider.name, gap } = buffers ? gapAfter(group, buffers) : {};
    slider.last = last;
    output.value = gap === undefined ? '' : gap === 0 ? 'touching' : `${counted(gap, 'byte')} away`;
    if (gap !== undefined) input.valueAsNumber = -Math.min(gap, SIGHT);
    input.setAttribute('aria-valuetext', output.value);
  }

  private change(changes: Partial<Call>): void {
    this.call = { ...this.call, ...changes };
    this.onChange(this.call);
  }

  private build({ function: name, roles, unit }: RoutineFacts): void {
    this.shape = `${name} ${unit}`;
    this.inputs = roles.slots.map(() => {
      const input = element('input', { type: 'text', spellcheck: 'false', autocapitalize: 'off', autocomplete: 'off' });
      input.addEventListener('input', () => {
        const values = this.inputs.map(({ value }) => value);
        this.change({ values, placement: withOneEntryEach(this.call.placement, groupsOf(roles, values)) });
      });
      return input;
    });
    const fields = roles.slots.map(({ name, isBuffer }, slot) =>
      element('label', { class: isBuffer ? 'buffer' : 'scalar' }, name, this.inputs[slot]),
    );
    fill(byId('arguments'), element('code', {}, `${name}(`), ...fields, element('code', {}, ')'));
    this.sliders = roles.buffers.map(({ name }) => {
      const input = element('input', { type: 'range', id: `gap-${name}`, min: -SIGHT, max: 0, step: unit });
      const output = element('output', { 'aria-hidden': 'true' });
      const label = element('label', { for: input.id });
      const slider = {
        name,
        row: element('div', { class: 'slider' }, label, input, output),
        label,
        input,
        output,
        last: name,
      };
      input.addEventListener('input', () => {
        const { placement, values } = this.call;
        this.change({ placement: withGap(placement, groupsOf(roles, values), slider.last, -input.valueAsNumber) });
      });
      return slider;
    });
    fill(byId('sliders'), ...this.sliders.map(({ row }) => row));
  }

  /** No shell takes the quotes away here. */
  private quotesHint({ slots }: Roles): Child {
    const { values } = this.call;
    const quoted = slots.filter(({ isBuffer }, slot) => isBuffer && QUOTED.test(values[slot] ?? ''));
    const remove = (): void =>
      this.change({ values: values.map((value, slot) => (quoted.includes(slots[slot]) ? value.slice(1, -1) : value)) });
    const text = `Text needs no quotes here, so these are part of ${joined(quoted.map(({ name }) => name))}. `;
    return quoted.length > 0 && element('p', {}, text, button('Remove them', remove, { class: 'link' }));
  }

  /** With no pattern, a fill is made of the very byte that lies around it. */
  private fillerHint({ roles: { slots }, unit }: RoutineFacts): Child {
    const { values } = this.call;
    const plain = slots.filter(({ isBuffer }, slot) => isBuffer && BARE_FILL.test(values[slot] ?? ''));
    const letter = '61'.padEnd(2 * unit, '0');
    const mark = (): void =>
      this.change({
        values: values.map((value, slot) => (plain.includes(slots[slot]) ? `${value}:${letter}` : value)),
      });
    const text = `The bytes of ${joined(plain.map(({ name }) => name))} are ee, like the filler outside; only the boxed ones are in bounds. `;
    return plain.length > 0 && element('p', {}, text, button('Fill with letters', mark, { class: 'link' }));
  }

  /** A lesson, a link or a case from a sweep may choose what no control shows. */
  private placementHint(couldRun: boolean): Child {
    const { guard, ...rest } = this.call.placement;
    const isGiven = (option: string): boolean => [rest[option as keyof typeof rest] || []].flat().length > 0;
    const chosen = Object.entries(CHOSEN).flatMap(([option, text]) => (isGiven(option) ? [text] : []));
    // With no call to measure, the sliders show nothing, and their places may be what is wrong.
    if (!couldRun && guard?.some((entry) => entry.includes('='))) chosen.push('where a buffer ends');
    const reset = (): void => this.change({ placement: couldRun && guard ? { guard } : {} });
    const text = `This call also chooses ${joined([...new Set(chosen)])}. `;
    return chosen.length > 0 && element('p', {}, text, button('Reset', reset, { class: 'link' }));
  }
}
