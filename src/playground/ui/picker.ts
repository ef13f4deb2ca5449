import examples from 'virtual:examples';
import { LESSONS } from '../../teaching/lessons/lessons.ts';
import type { Example } from '../examples.ts';
import type { PageState } from '../state.ts';
import { byId, element, fill } from './dom.ts';

const keyOf = ({ routine, abi }: Example): string => (abi === 'cdecl' ? `x86/${routine}` : routine);
const isPitfall = ({ routine }: Example): boolean => routine.startsWith('pitfalls/');
const LESSON = 'lessons/';

/** By the name that the command line knows it by, and with `x86/` before that for the 32-bit form. */
export const findExample = (key: string): Example | undefined => examples.find((each) => keyOf(each) === key);

const option = (value: string, name: string, summary: string): HTMLElement =>
  element('option', { value }, `${name}: ${summary}`);

function group(label: string, isMember: (example: Example) => boolean): HTMLElement {
  const options = examples.filter(isMember).map((each) => option(keyOf(each), keyOf(each), each.summary));
  return element('optgroup', { label }, ...options);
}

export class Picker {
  private readonly select = byId<HTMLSelectElement>('picker');

  constructor(onExample: (example: Example) => void, onLesson: (name: string) => void) {
    const { select } = this;
    fill(
      select,
      element('option', { value: '', hidden: true }, 'Your own code'),
      element(
        'optgroup',
        { label: 'Lessons' },
        ...LESSONS.map(({ name, title }) => option(LESSON + name, 'Lesson', title)),
      ),
      group('Pitfalls: wrong on purpose', isPitfall),
      group('x86-64 routines', (each) => !isPitfall(each) && each.abi !== 'cdecl'),
      group('32-bit x86 routines', (each) => each.abi === 'cdecl'),
    );
    select.addEventListener('change', () => {
      const example = findExample(select.value);
      if (example) onExample(example);
      else onLesson(select.value.slice(LESSON.length));
    });
  }

  show({ code, lesson }: PageState): void {
    const example = examples.find(({ source }) => source === code.source);
    this.select.value = lesson ? LESSON + lesson : example ? keyOf(example) : '';
  }
}
