import { type Bytecode, flatten, unsigned, VALUE_TYPES, type ValueType } from './code.ts';

export interface Local {
  get: Bytecode;
  set(value: Bytecode): Bytecode;
}

/** The depth at which a block or loop was opened. */
export type Label = number;

const local = (index: number): Local => ({
  get: [0x20, unsigned(index)],
  set: (value) => [value, 0x21, unsigned(index)],
});

/** One function's body, built statement by statement. */
export class FunctionBuilder {
  readonly parameterTypes: readonly ValueType[];
  readonly resultTypes: readonly ValueType[];
  readonly parameters: Local[];
  private readonly localTypes: ValueType[] = [];
  private readonly bytes: number[] = [];
  /** How many blocks, loops and conditions are open. */
  private depth = 0;

  constructor(parameterTypes: readonly ValueType[], resultTypes: readonly ValueType[]) {
    this.parameterTypes = parameterTypes;
    this.resultTypes = resultTypes;
    this.parameters = parameterTypes.map((_, index) => local(index));
  }

  local(type: ValueType): Local {
    return local(this.parameters.length + this.localTypes.push(type) - 1);
  }

  emit(...statements: Bytecode[]): void {
    flatten(statements, this.bytes);
  }

  open(kind: 'block' | 'loop'): Label {
    this.emit(kind === 'block' ? 0x02 : 0x03, 0x40);
    return ++this.depth;
  }

  close(): void {
    this.emit(0x0b);
    this.depth--;
  }

  /** A branch to `end` skips the rest of the body. */
  block(body: (end: Label) => void): void {
    body(this.open('block'));
    this.close();
  }

  /** Runs the body over and over while the condition holds, or until it branches to `end`. */
  while(condition: Bytecode, body: (end: Label) => void): void {
    this.block((end) => {
      const start = this.open('loop');
      this.branchIf([condition, 0x45], end);
      body(end);
      this.branch(start);
      this.close();
    });
  }

  if(condition: Bytecode, then: () => void, otherwise?: () => void): void {
    this.emit(condition, 0x04, 0x40);
    this.depth++;
    then();
    if (otherwise) {
      this.emit(0x05);
      otherwise();
    }
    this.close();
  }

  branch(label: Label): void {
    this.emit(0x0c, unsigned(this.depth - label));
  }

  branchIf(condition: Bytecode, label: Label): void {
    this.emit(condition, 0x0d, unsigned(this.depth - label));
  }

  /** An index past the end takes the last label. */
  branchTable(index: Bytecode, labels: readonly Label[]): void {
    this.emit(
      [index, 0x0e, unsigned(labels.length - 1)],
      labels.map((label) => unsigned(this.depth - label)),
    );
  }

  encode(): number[] {
    const locals = this.localTypes.map((type) => [1, VALUE_TYPES[type]]);
    return flatten([unsigned(locals.length), locals]).concat(this.bytes, [0x0b]);
  }
}
