export const WARNING_KINDS = [
  'missing-vzeroupper',
  'below-red-zone',
  'unfenced-store',
  'misaligned-call',
  'outside-own-data',
  'null-changes-result',
] as const;
export type WarningKind = (typeof WARNING_KINDS)[number];

/** What some calls did that leaves the verdict alone, but is worth saying. Plain data. */
export interface Remarks {
  /** For each kind, the lowest address of an instruction that earned it. */
  warnings: Partial<Record<WarningKind, number>>;
  /** What the harness assumed or supplied for those calls, one sentence each, sorted. */
  notes: string[];
}

export const NO_REMARKS: Remarks = { warnings: {}, notes: [] };

/** Gathers remarks over any number of calls. The order of the calls makes no difference. */
export class RemarkLog {
  private readonly warnings = new Map<WarningKind, number>();
  private readonly notes = new Set<string>();

  warn(kind: WarningKind, at: number): void {
    if (at < (this.warnings.get(kind) ?? Number.POSITIVE_INFINITY)) this.warnings.set(kind, at);
  }

  note(text: string): void {
    this.notes.add(text);
  }

  clear(): void {
    this.warnings.clear();
    this.notes.clear();
  }

  list(): Remarks {
    return { warnings: Object.fromEntries(this.warnings), notes: [...this.notes].sort() };
  }
}

export function joinRemarks(...parts: Remarks[]): Remarks {
  const log = new RemarkLog();
  for (const { warnings, notes } of parts) {
    for (const [kind, at] of Object.entries(warnings)) log.warn(kind as WarningKind, at);
    for (const text of notes) log.note(text);
  }
  return log.list();
}
