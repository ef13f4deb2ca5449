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
