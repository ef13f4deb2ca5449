import type { BufferView } from '../../harness/observe.ts';
import { counted } from '../../words.ts';
import { withGap } from '../gap.ts';
import { SIGHT } from '../memory-rows.ts';
import type { RoutineFacts } from '../protocol.ts';
import type { Call } from '../state.ts';
import { button, byId, element, fill } from './dom.ts';

interface Slider {
  row: HTMLElement;
  input: HTMLInputElement;
  output: HTMLOutputElement;
}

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
    const { slots } = routine.roles;
    if (this.shape !== `${routine.function} ${routine.unit}`) this.build(routine);
    this.call = call;
    for (const [slot, input] of this.inputs.entries()) {
      if (input.value !== (call.values[slot] ?? '')) input.value = call.values[slot] ?? '';
    }
    for (const [slot, { isBuffer, index }] of slots.entries()) {
      if (isBuffer) this.sliders[index].row.hidden = /^(at:|NULL$)/.test(call.values[slot]);
    }
    for (const [index, { high, address, extent }] of buffers?.entries() ?? []) {
      const { input, output } = this.sliders[index];
      const gap = high - address - extent;
      input.valueAsNumber = -Math.min(gap, SIGHT);
      output.value = gap === 0 ? 'touching' : `${counted(gap, 'byte')} away`;
      input.setAttribute('aria-valuetext', output.value);
    }
    this.showSurroundings();
  }

  private change(changes: Partial<Call>): void {
    this.call = { ...this.call, ...changes };
    this.onChange(this.call);
  }

  private build({ function: name, roles, unit }: RoutineFacts): void {
    this.shape = `${name} ${unit}`;
    this.inputs = roles.slots.map(() => {
      const input = element('input', { type: 'text', spellcheck: 'false', autocapitalize: 'off', autocomplete: 'off' });
      input.addEventListener('input', () => this.change({ values: this.inputs.map(({ value }) => value) }));
      return input;
    });
    const fields = roles.slots.map(({ name, isBuffer }, slot) =>
      element('label', { class: isBuffer ? 'buffer' : 'scalar' }, name, this.inputs[slot]),
    );
    fill(byId('arguments'), element('code', {}, `${name}(`), ...fields, element('code', {}, ')'));
    this.sliders = roles.buffers.map(({ name }) => {
      const input = element('input', { type: 'range', id: `gap-${name}`, min: -SIGHT, max: 0, step: unit });
      input.addEventListener('input', () => {
        const placed = roles.buffers.filter((_, index) => !this.sliders[index].row.hidden).map((each) => each.name);
        this.change({ placement: withGap(this.call.placement, placed, name, -input.valueAsNumber) });
      });
      const output = element('output', { 'aria-hidden': 'true' });
      const label = element('label', { for: input.id }, 'Slide ', element('code', {}, name), ' toward the guard page');
      return { row: element('div', { class: 'slider' }, label, input, output), input, output };
    });
    fill(byId('sliders'), ...this.sliders.map(({ row }) => row));
  }

  /** A case from a sweep may also set what lies around its buffers, which no control shows. */
  private showSurroundings(): void {
    const { before = [], after = [], junk } = this.call.placement;
    const parts = [
      before.length + after.length > 0 && 'the bytes around the buffers',
      junk && 'the junk in the registers',
    ];
    const chosen = parts.filter(Boolean).join(' and ');
    const reset = (): void => {
      const { align, guard, at } = this.call.placement;
      this.change({ placement: { align, guard, at } });
    };
    byId('surroundings').hidden = chosen === '';
    fill(
      byId('surroundings'),
      `This case also chooses ${chosen}. `,
      button('Use the usual ones', reset, { class: 'link' }),
    );
  }
}
