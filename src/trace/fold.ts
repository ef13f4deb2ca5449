import type { TraceStep } from './recording.ts';

/** Steps from `start` up to but not including `end`. */
export interface Stretch {
  start: number;
  end: number;
  /** How many rounds of a loop it stands for, if it is folded; else 0. */
  rounds: number;
}

/** An instruction is shown this often before it can be folded away. */
const SHOWN_VISITS = 2;
/** Fewer steps than this are as quick to read as the note that replaces them. */
const LEAST_FOLDED = 8;

/** A round ends where an instruction would come up for the second time. */
function roundsOf(steps: readonly TraceStep[]): Stretch[] {
  const rounds: Stretch[] = [];
  const seen = new Set<number>();
  for (const [index, { address }] of steps.entries()) {
    if (index === 0 || seen.has(address)) {
      rounds.push({ start: index, end: index, rounds: 1 });
      seen.clear();
    }
    seen.add(address);
    rounds[rounds.length - 1].end++;
  }
  return rounds;
}

/** Keeps the rounds that run something new or first do something wrong, and the last. */
export function foldLoops(steps: readonly TraceStep[]): Stretch[] {
  const visits = new Map<number, number>();
  const stretches: Stretch[] = [];
  let wrongs = 0;
  for (const round of roundsOf(steps)) {
    let isShown = round.end === steps.length;
    for (const { address, accesses } of steps.slice(round.start, round.end)) {
      const count = visits.get(address) ?? 0;
      visits.set(address, count + 1);
      const all = accesses.reduce((bits, { outcome }) => bits | outcome, wrongs);
      isShown ||= count < SHOWN_VISITS || all !== wrongs;
      wrongs = all;
    }
    const last = stretches.at(-1);
    if (!isShown && last?.rounds) Object.assign(last, { end: round.end, rounds: last.rounds + 1 });
    else stretches.push({ ...round, rounds: isShown ? 0 : 1 });
  }
  return stretches.map((each) => (each.end - each.start < LEAST_FOLDED ? { ...each, rounds: 0 } : each));
}
