/** From the files of one project to its routines. A bad file is noted, and the rest go on. */
import { InputError } from '../../errors.ts';
import { grouped } from '../../words.ts';
import type { Bits } from '../../x86/registers.ts';
import { catalogueSupplier } from '../catalogue/routines.ts';
import { bitsOfInput, type Input, withCompanions } from '../inputs.ts';
import { openInput } from '../open.ts';
import type { DefineUse } from '../open-defines.ts';
import { bitsOf, type LoadOptions } from '../options.ts';
import { statOf } from '../read-file.ts';
import { RoutineLinker } from '../select/routines.ts';
import { exclusionOfFile } from '../select/rules.ts';
import { exportersAmong, Siblings } from '../select/siblings.ts';
import { selectAcross } from './choose.ts';
import { contentsOf } from './folder.ts';
import { IncludeFinder, type Includes, withoutIncluded } from './includes.ts';
import { blamed, emptyProject, type Project } from './project.ts';
import { functionsIn, missingFrom } from './required.ts';

/** What one folder of several may take, so that it cannot hold up the others. */
const SHARE = { seconds: 60, bytes: 256 << 20, routines: 500 };

/** A file, and what came of opening it. */
interface Opened {
  file: string;
  includes?: Includes;
  input?: Input;
  error?: unknown;
}

const identityOf = (path: string): string => `${statOf(path)?.dev} ${statOf(path)?.ino}`;

const bytesOf = ({ library }: Input): number =>
  (library.isFallback ? [] : library.objects())
    .flatMap((object) => object.sections)
    .reduce((sum, section) => sum + section.bytes.length, 0);

export class ProjectLoader {
  private readonly project: Project;
  private readonly options: LoadOptions;
  private readonly defineUse: DefineUse;
  private readonly isOneOfSeveral: boolean;
  private readonly withFiles = new Map<Bits | undefined, Promise<Opened[]>>();

  constructor(options: LoadOptions, defineUse: DefineUse, folder?: string, isOneOfSeveral = false) {
    this.project = emptyProject(folder);
    this.options = options;
    this.defineUse = defineUse;
    this.isOneOfSeveral = isOneOfSeveral;
  }

  async loadNamed(files: readonly string[]): Promise<Project> {
    const kept = files.filter((file) => {
      const reason = exclusionOfFile(this.options.rules, file);
      if (reason) this.project.leftOut.push({ file, reason });
      return !reason;
    });
    return this.load(await this.openAll(kept));
  }

  async loadFolder(folder: string): Promise<Project> {
    const { project } = this;
    const { files, all, leftOut, errors } = contentsOf(folder, this.options);
    Object.assign(project, { leftOut, errors });
    if (files.length === 0)
      errors.push(new InputError('this folder has no assembly, string routines in C, or objects', { file: folder }));
    const opened = withoutIncluded(await this.openAll(files, new IncludeFinder(all)), this.options.functions);
    this.defineUse.record(opened.flatMap(({ input }) => input?.usedDefines ?? []));
    return this.load(opened);
  }

  private async load(opened: Opened[]): Promise<Project> {
    const { project, options } = this;
    const broken = opened.filter(({ error }) => error);
    for (const { error, file } of broken) this.note(error, file);
    const brokenFiles = broken.map(({ file }) => file);
    const inputs = opened.flatMap(({ input }) => input ?? []);
    const exporters = exportersAmong(inputs);
    const linkers: RoutineLinker[] = [];
    for (const input of inputs) {
      try {
        linkers.push(await this.linkerOf(input, new Siblings(input, exporters)));
      } catch (error) {
        this.note(error, input.library.name);
        brokenFiles.push(input.library.name);
      }
    }
    const choices = selectAcross(linkers, options, project.folder);
    const count = choices.reduce((sum, each) => sum + (each.selection?.entries.length ?? 0), 0);
    this.checkShare(count > SHARE.routines, `${SHARE.routines} routines`);
    for (const { linker, selection, error } of choices) {
      if (error) this.note(error, linker?.file);
      if (error && linker) brokenFiles.push(linker.file);
      if (!linker || !selection) continue;
      const { entries, skipped, refusal } = selection;
      project.skipped = project.skipped.concat(skipped);
      project.refusal ??= refusal;
      if (refusal && skipped.length === 0) project.leftOut.push({ file: linker.file, reason: refusal.reason });
      for (const entry of entries) {
        try {
          project.routines.push(linker.routineOf(entry, this.defineUse));
        } catch (failure) {
          this.note(failure, linker.file);
          project.unbuilt.push(entry.function);
        }
      }
    }
    project.unbuilt.push(...functionsIn(brokenFiles, options.functions));
    project.missing = missingFrom(inputs, brokenFiles, options);
    return project;
  }

  private note(error: unknown, file?: string): void {
    const { errors } = this.project;
    const failure = blamed(error, file);
    if (!errors.some(({ message }) => message === failure.message)) errors.push(failure);
  }

  private checkShare(isOver: boolean, limit: string): void {
    if (!isOver || !this.isOneOfSeveral) return;
    const reason = `this is over the limit of ${limit} for one folder of several; check it alone`;
    throw new InputError(reason, { file: `${this.project.folder}` });
  }

  private async open(file: string, bits: Bits | undefined, includes?: Includes): Promise<Opened> {
    const options = { ...this.options, includes: [...(this.options.includes ?? []), ...(includes?.folders ?? [])] };
    try {
      const input = await openInput(file, options, bits, this.defineUse);
      return { file, includes, input: { ...input, includes: includes?.folders } };
    } catch (error) {
      return { file, includes, error };
    }
  }

  private async openAll(files: readonly string[], finder?: IncludeFinder): Promise<Opened[]> {
    const { abi } = this.options;
    const deadline = performance.now() + SHARE.seconds * 1000;
    const opened: Opened[] = [];
    let bytes = 0;
    for (const file of files) {
      this.checkShare(performance.now() > deadline, `${SHARE.seconds} seconds of building`);
      const each = await this.open(file, abi && bitsOf(abi), finder?.includesOf(file));
      bytes += each.input ? bytesOf(each.input) : 0;
      this.checkShare(bytes > SHARE.bytes, `${grouped(SHARE.bytes >> 20)} MiB of code and data`);
      opened.push(each);
    }
    return opened;
  }

  /** A `--with` file may have nothing in it that tells its mode, so it is opened once for each mode. */
  private async openWithFiles(bits: Bits | undefined): Promise<Opened[]> {
    const files = new Map((this.options.with ?? []).map((file) => [identityOf(file), file]));
    const opened: Opened[] = [];
    for (const file of files.values()) opened.push(await this.open(file, bits));
    return opened;
  }

  private async linkerOf(input: Input, siblings: Siblings): Promise<RoutineLinker> {
    const bits = bitsOfInput(input);
    const opening = this.withFiles.get(bits) ?? this.openWithFiles(bits);
    this.withFiles.set(bits, opening);
    const others = (await opening).filter(({ file }) => identityOf(file) !== identityOf(input.library.name));
    for (const { error } of others) if (error) throw error;
    const inputs = [input, ...others.flatMap((each) => each.input ?? [])];
    const supplier = catalogueSupplier({ defines: this.options.defines });
    return new RoutineLinker(await withCompanions(inputs, supplier, siblings), this.options, siblings);
  }
}
