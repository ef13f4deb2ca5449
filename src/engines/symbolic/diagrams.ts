/**
 * Binary decision diagrams: one form for each function of some bits, so that a condition which cannot hold is seen
 * to be the constant NEVER. A diagram is twice its top node's number, plus 1 if it is that node's opposite.
 */
export type Diagram = number;

export const NEVER: Diagram = 0;
export const ALWAYS: Diagram = 1;
export const opposite = (diagram: Diagram): Diagram => diagram ^ 1;

/** Thrown when the work allowed has run out. */
export const TOO_LARGE = Symbol('too large');

const CAPACITY = 1 << 20;
const CACHE_SLOTS = 1 << 18;
const [AND, XOR] = [1, 2];

const mix = (a: number, b: number, c: number): number => {
  const mixed = Math.imul(a, 0x9e37_79b1) + Math.imul(b, 0x85eb_ca6b) + Math.imul(c, 0xc2b2_ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b_3c6d) >>> 8;
};

export class Diagrams {
  /** All that were ever taken. */
  steps = 0;
  /** How many more steps may be taken. Each makes at most one node. */
  private allowance = 0;
  private count = 1;
  /** For each node: its variable, where it leads if that is 0 and if it is 1, and the next node with its hash. */
  private readonly nodes = new Int32Array(4 * CAPACITY);
  private readonly buckets = new Int32Array(CAPACITY);
  /** An operation, its two inputs, and its result. */
  private readonly cache = new Int32Array(4 * CACHE_SLOTS);
  /** For each variable. Those of lower rank are nearer the top. */
  private ranks: number[] = [];

  /** Allows so many steps, if there is room for their nodes. */
  allow(steps: number): boolean {
    this.allowance = steps;
    return this.count + steps < CAPACITY;
  }

  /** Makes every diagram so far invalid. */
  clear(): void {
    this.count = 1;
    this.ranks = [];
    this.buckets.fill(0);
    this.cache.fill(0);
  }

  variable(rank: number): Diagram {
    this.spend();
    return this.node(this.ranks.push(rank) - 1, NEVER, ALWAYS);
  }

  and(a: Diagram, b: Diagram): Diagram {
    if (a === NEVER || b === NEVER || a === opposite(b)) return NEVER;
    if (a === ALWAYS || a === b) return b;
    return b === ALWAYS ? a : this.split(AND, Math.min(a, b), Math.max(a, b));
  }

  or(a: Diagram, b: Diagram): Diagram {
    return opposite(this.and(opposite(a), opposite(b)));
  }

  xor(a: Diagram, b: Diagram): Diagram {
    if (a <= ALWAYS || b <= ALWAYS || a >> 1 === b >> 1) return a ^ b;
    return this.split(XOR, Math.min(a, b) & ~1, Math.max(a, b) & ~1) ^ ((a ^ b) & 1);
  }

  choose(condition: Diagram, a: Diagram, b: Diagram): Diagram {
    return a === b ? a : this.or(this.and(condition, a), this.and(opposite(condition), b));
  }

  private spend(): void {
    this.steps++;
    if (this.allowance-- <= 0) throw TOO_LARGE;
  }

  /** Applies an operation for each value of the topmost variable. */
  private split(operation: number, a: Diagram, b: Diagram): Diagram {
    const { nodes, cache, ranks } = this;
    const slot = 4 * (mix(operation, a, b) & (CACHE_SLOTS - 1));
    if (cache[slot] === operation && cache[slot + 1] === a && cache[slot + 2] === b) return cache[slot + 3];
    this.spend();
    const atA = 4 * (a >> 1);
    const atB = 4 * (b >> 1);
    const top = (ranks[nodes[atA]] - ranks[nodes[atB]] || nodes[atA] - nodes[atB]) < 0 ? nodes[atA] : nodes[atB];
    const a0 = nodes[atA] === top ? nodes[atA + 1] ^ (a & 1) : a;
    const a1 = nodes[atA] === top ? nodes[atA + 2] ^ (a & 1) : a;
    const b0 = nodes[atB] === top ? nodes[atB + 1] ^ (b & 1) : b;
    const b1 = nodes[atB] === top ? nodes[atB + 2] ^ (b & 1) : b;
    const result =
      operation === AND
        ? this.node(top, this.and(a0, b0), this.and(a1, b1))
        : this.node(top, this.xor(a0, b0), this.xor(a1, b1));
    cache[slot] = operation;
    cache[slot + 1] = a;
    cache[slot + 2] = b;
    cache[slot + 3] = result;
    return result;
  }

  private node(variable: number, low: Diagram, high: Diagram): Diagram {
    if (low === high) return low;
    // Of a function and its opposite, the one that is 0 when all variables are has the node.
    if (low & 1) return opposite(this.node(variable, opposite(low), opposite(high)));
    const { nodes, buckets } = this;
    const bucket = mix(variable, low, high) & (CAPACITY - 1);
    for (let node = buckets[bucket]; node !== 0; node = nodes[4 * node + 3]) {
      if (nodes[4 * node] === variable && nodes[4 * node + 1] === low && nodes[4 * node + 2] === high) return 2 * node;
    }
    const node = this.count++;
    nodes[4 * node] = variable;
    nodes[4 * node + 1] = low;
    nodes[4 * node + 2] = high;
    nodes[4 * node + 3] = buckets[bucket];
    buckets[bucket] = node;
    return 2 * node;
  }
}
