/**
 * The program's own data along one path. A routine may set it up once, so a call finds it either as it was linked or as
 * a first call leaves it. A proof holds for any run of calls only if no call can bring about a third state.
 */
import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { constant, symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import { withHarness } from '../../harness/harness.ts';
import type { Subject } from '../../harness/subject.ts';
import { THREAD_BASE } from '../../x86/registers.ts';
import { type Piece, readPieces } from '../scene/areas.ts';
import { range } from '../scene/situation.ts';
import type { StaticData } from '../scene/statics.ts';
import { Suspicion } from './endings.ts';
import type { Paths } from './paths.ts';

const IS_FIRST_CALL = symbol({ name: 'it is the first call', width: 1 });
const VARIES = 'what it stores to static data differs between calls, so one call may depend on another';
const NOTE = 'It sets up static data on its first call. The claim is for that call, and for every later one.';

const setUps = new WeakMap<Subject, Map<number, Piece>>();

/** The bytes that a typical first call changes, by address. */
function setUpOf(subject: Subject): Map<number, Piece> {
  let changes = setUps.get(subject);
  if (changes) return changes;
  changes = new Map();
  const { program } = subject.routine;
  const after = withHarness(subject, ({ fence: { statics } }) =>
    statics.isSetUpLazily ? statics.contents() : undefined,
  );
  const starts = { image: program.base, thread: THREAD_BASE - program.thread.length };
  for (const part of ['image', 'thread'] as const) {
    for (const [index, byte] of after?.[part].entries() ?? []) {
      const start = starts[part] + index;
      if (byte !== program[part][index]) changes.set(start, { start, value: constant(byte, 8) });
    }
  }
  setUps.set(subject, changes);
  return changes;
}

export class Variables {
  private readonly subject: Subject;
  private readonly statics: StaticData;
  private readonly paths: Pick<Paths, 'holds'>;
  private readonly written = new Map<number, Piece>();
  /** Undefined until the path has touched something that tells. */
  private isFirstCall: boolean | undefined;

  constructor(subject: Subject, statics: StaticData, paths: Pick<Paths, 'holds'>) {
    this.subject = subject;
    this.statics = statics;
    this.paths = paths;
  }

  copy(paths: Pick<Paths, 'holds'>): Variables {
    const copy = new Variables(this.subject, this.statics, paths);
    copy.isFirstCall = this.isFirstCall;
    for (const [at, piece] of this.written) copy.written.set(at, piece);
    return copy;
  }

  load(address: number, size: number): Term {
    const linked = this.statics.read(address, size);
    if (linked instanceof Suspicion) throw linked;
    if (!this.statics.mayVary(address, size)) return linked;
    const setUp = setUpOf(this.subject);
    const isLater = range(address, address + size).some((at) => setUp.has(at)) && !this.decideCall();
    if (!isLater && this.written.size === 0) return linked;
    const whole = { start: address, value: linked };
    return readPieces(address, size, (at) => (isLater ? setUp : this.written).get(at) ?? whole);
  }

  store(address: number, value: Term): void {
    const size = value.width / 8;
    const obstacle = this.statics.obstacle(address, size);
    if (obstacle !== undefined || !this.statics.isVariable(address, size)) throw new Suspicion(obstacle);
    if (!this.decideCall()) throw new Suspicion('it stores to static data after its first call');
    const piece = { start: address, value };
    for (let at = address; at < address + size; at++) this.written.set(at, piece);
  }

  /** On return: a call that has stored to the data must leave it as the typical first call does. */
  judge(): void {
    if (this.written.size === 0) return;
    const setUp = setUpOf(this.subject);
    for (const at of new Set([...this.written.keys(), ...setUp.keys()])) {
      const wanted = setUp.get(at)?.value ?? this.statics.read(at, 1);
      if (wanted instanceof Suspicion) throw wanted;
      if (this.paths.holds(not(equal(this.load(at, 1), wanted)))) throw new Suspicion(VARIES);
    }
    this.statics.remarks.note(NOTE);
  }

  fingerprint(): string {
    return `${this.isFirstCall} ${[...this.written].flatMap(([at, { start, value }]) => [at, start, value.id])}`;
  }

  private decideCall(): boolean {
    this.isFirstCall ??= this.paths.holds(IS_FIRST_CALL);
    return this.isFirstCall;
  }
}
