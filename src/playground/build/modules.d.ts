declare module 'virtual:examples' {
  const examples: import('../examples.ts').Example[];
  export default examples;
}

declare module 'virtual:exercises' {
  const sources: Record<string, string>;
  export default sources;
}

declare module 'virtual:samples' {
  const samples: [name: string, text: string][];
  export default samples;
}

declare module '@alexaltea/keystone-js' {
  export default function instantiate(
    options: object,
  ): Promise<import('../../assembler/keystone-module.ts').KeystoneModule>;
}

declare module 'z3-solver/build/z3-built.js' {
  export interface Z3Module {
    ccall(name: string, returns: 'string' | null, types: ('string' | 'number')[], values: (string | number)[]): string;
    _Z3_mk_config(): number;
    _Z3_del_config(config: number): void;
    _Z3_mk_context(config: number): number;
    _Z3_del_context(context: number): void;
    _set_noop_error_handler(context: number): void;
  }
  export default function instantiate(options: object): Promise<Z3Module>;
}
