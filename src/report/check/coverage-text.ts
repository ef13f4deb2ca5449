import type { Coverage, Unreached } from '../../sweep/coverage/coverage.ts';
import type { Variable } from '../../sweep/coverage/variables.ts';
import { counted, grouped } from '../../words.ts';
import { type Style, safe, wrap } from '../parts/style.ts';

const MOST_UNREACHED = 12;

export function coverageText({ instructions, directions }: Coverage): string {
  const part = ({ reached, total }: Coverage['directions'], noun: string): string =>
    reached === total ? `all ${counted(total, noun)}` : `${grouped(reached)} of ${counted(total, noun)}`;
  return `reached ${part(instructions, 'instruction')}${directions.total > 0 ? ` and ${part(directions, 'branch direction')}` : ''}`;
}

function unreachedText({ location, instruction, what, count, line, lastLine }: Unreached): string {
  const lines = lastLine !== null && line !== null && lastLine > line ? `${location}-${lastLine}` : location;
  if (what !== 'instructions')
    return `${location}  ${instruction}: ${what === 'taken' ? 'never taken' : 'always taken'}`;
  return `${lines}  ${instruction}${count > 1 ? ` and ${grouped(count - 1)} more` : ''}: never run`;
}

function variableText({ name, value, definable }: Variable): string {
  const advice = definable ? `; try --define ${name}=${value === '0' ? 1 : 'VALUE'}` : '';
  return `it tests ${name}, which starts as ${value}${advice}`;
}

/** The first few places, and any later one that is the first to test a variable. `suffix` adds to a place's line. */
export function unreachedLines<T extends Unreached>(
  unreached: T[],
  style: Style,
  suffix: (place: T) => string = () => '',
): string[] {
  const isFirstToTest = (place: T) =>
    place.variable && place === unreached.find((each) => each.variable?.name === place.variable?.name);
  const shown = unreached.filter((each, index) => index < MOST_UNREACHED || isFirstToTest(each));
  const more = unreached.length - shown.length;
  return [
    ...shown
      .flatMap((each) => [
        `    ${safe(unreachedText(each) + suffix(each))}`,
        ...(each.variable && isFirstToTest(each) ? wrap(variableText(each.variable), '      ') : []),
      ])
      .map(style.caution),
    ...(more > 0 ? [`    and ${counted(more, 'more place')}, which --json lists`] : []),
  ];
}
