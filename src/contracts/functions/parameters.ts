/** The parameters that the C library's functions have in common. */

export const c = { name: 'c', type: 'char' } as const;
export const n = { name: 'n', type: 'size' } as const;
export const size = { name: 'size', type: 'size' } as const;

export const string = (name: string, limit?: string) => ({ name, type: 'string', limit }) as const;
export const bytes = (name: string, size = 'n') => ({ name, type: 'bytes', size }) as const;
export const appended = (limit?: string) => ({ ...string('d', limit), append: true }) as const;
export const set = (members: 'skip' | 'stop') => ({ ...string('set'), set: members }) as const;
export const output = (size?: string) => ({ name: 'd', type: 'output', size }) as const;
