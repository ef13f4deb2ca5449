import type { Goal } from '../../lessons/exercise.ts';
import { DEFAULT_TIMEOUT } from '../../prove/lengths.ts';
import type { CheckReply, Method, Problem } from '../protocol.ts';
import { spawnWorker } from '../spawn.ts';
import type { PageCode } from '../state.ts';
import { Supervisor } from '../supervisor.ts';
import { type Openers, reportOf, summaryOf } from './check-report.ts';
import { byId, type Child, element, fill } from './dom.ts';
import { goalList } from './exercise.ts';
import { problemText } from './words.ts';

const INVITATION = 'Check tries many awkward calls. Prove reasons about all inputs.';
const WORDS = { sweep: ['Checking…', 'Not checked:'], proof: ['Proving…', 'Not proved:'] };
/** The solver may spend all of a proof's time on one question, and says nothing meanwhile. */
const LONGEST_SILENCE_MS = 2 * 1000 * DEFAULT_TIMEOUT;

/** The Check and Prove buttons, and their report. They have a worker of their own, so that stepping goes on meanwhile. */
export class Checker {
  /** Both are always about the code as it now stands. */
  reply: CheckReply | undefined;
  problem: Problem | undefined;
  private readonly supervisor = new Supervisor(spawnWorker, LONGEST_SILENCE_MS);
  private readonly progress = byId<HTMLProgressElement>('progress');
  private readonly openers: Openers;

  constructor(openers: Openers) {
    this.openers = openers;
    byId('stop').addEventListener('click', () => this.clear('Stopped before the end, so there is no verdict.'));
    this.clear();
  }

  get isRunning(): boolean {
    return !this.progress.hidden;
  }

  clear(status = INVITATION): void {
    this.supervisor.cancel();
    this.show(status, false);
  }

  async check(method: Method, code: PageCode, goal?: Goal): Promise<void> {
    const [doing, undone] = WORDS[method];
    this.show(doing, true);
    const answer = await this.supervisor.ask('check', { code, method, goal }, (fraction) => {
      this.progress.value = fraction;
    });
    if (answer.kind === 'failed') {
      this.show(element('span', {}, element('b', {}, undone), ` ${problemText(answer.problem)}`), false);
      this.problem = answer.problem;
    } else if (answer.kind === 'done') {
      const { output: reply } = answer;
      this.show(summaryOf(reply), false);
      this.reply = reply;
      const marked =
        goal && reply.shortfalls && goalList(goal, reply.checks[0].routine.function, code.reads, reply.shortfalls);
      fill(byId('report'), marked, ...reportOf(reply, this.openers));
      byId('report').scrollTo(0, 0);
    }
  }

  private show(status: Child, isRunning: boolean): void {
    this.reply = this.problem = undefined;
    this.progress.hidden = byId('stop').hidden = !isRunning;
    this.progress.value = 0;
    for (const id of ['check', 'prove']) byId(id).setAttribute('aria-disabled', `${isRunning}`);
    fill(byId('check-status'), status);
    fill(byId('report'));
  }
}
