import type { CheckReply } from '../protocol.ts';
import { spawnWorker } from '../spawn.ts';
import type { Code } from '../state.ts';
import { Supervisor } from '../supervisor.ts';
import { type Openers, reportOf, summaryOf } from './check-report.ts';
import { byId, type Child, element, fill } from './dom.ts';
import { forPage } from './words.ts';

const INVITATION = 'Tries lengths, alignments, page edges and awkward data.';

/** The Check button and its report. It has a worker of its own, so that stepping goes on meanwhile. */
export class Checker {
  /** Always about the code as it now stands. */
  reply: CheckReply | undefined;
  private readonly supervisor = new Supervisor(spawnWorker);
  private readonly progress = byId<HTMLProgressElement>('progress');
  private readonly openers: Openers;

  constructor(openers: Openers) {
    this.openers = openers;
    this.clear();
  }

  get isRunning(): boolean {
    return !this.progress.hidden;
  }

  clear(): void {
    this.supervisor.cancel();
    this.show(INVITATION, false);
  }

  async check(code: Code): Promise<void> {
    this.supervisor.cancel();
    this.show('Checking…', true);
    const answer = await this.supervisor.ask('check', code, (fraction) => {
      this.progress.value = fraction;
    });
    if (answer.kind === 'done') this.show(summaryOf(answer.output), false, answer.output);
    if (answer.kind === 'failed') {
      this.show(element('span', {}, element('b', {}, 'Not checked:'), ` ${forPage(answer.problem.message)}`), false);
    }
  }

  private show(status: Child, isRunning: boolean, reply?: CheckReply): void {
    this.reply = reply;
    this.progress.hidden = !isRunning;
    this.progress.value = 0;
    byId('check').textContent = isRunning ? 'Stop' : 'Check';
    fill(byId('check-status'), status);
    fill(byId('report'), ...(reply ? reportOf(reply, this.openers) : []));
  }
}
