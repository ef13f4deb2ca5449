import { i32 } from './binary/code.ts';
import type { FunctionBuilder, Label, Local } from './binary/function.ts';

export interface Node {
  successors: this[];
}

/** Strongly connected components, sources first, over the edges that stay within `nodes` and avoid `cut`. */
function components<T extends Node>(nodes: readonly T[], cut: ReadonlySet<T>): T[][] {
  const inside = new Set(nodes);
  const order = new Map<T, number>();
  const open: T[] = [];
  const found: T[][] = [];
  const visit = (node: T): number => {
    const position = open.push(node) - 1;
    order.set(node, position);
    let lowest = position;
    for (const next of node.successors) {
      if (inside.has(next) && !cut.has(next)) lowest = Math.min(lowest, order.get(next) ?? visit(next));
    }
    if (lowest < position) return lowest;
    const component = open.splice(position);
    for (const member of component) order.set(member, Number.POSITIVE_INFINITY);
    found.push(component);
    return Number.POSITIVE_INFINITY;
  };
  for (const node of nodes) if (!order.has(node)) visit(node);
  return found.reverse();
}

/** A branch to `label` leads to the node; at a loop with several entries, `choice` says which. */
interface Route {
  label: Label;
  choice?: number;
}

/**
 * Lays any control-flow graph out as nested blocks and loops, so that a jump is a direct branch.
 * Only a loop with several entries needs a dispatch.
 */
export class Structurer<T extends Node> {
  private readonly f: FunctionBuilder;
  private readonly choice: Local;
  private readonly routes = new Map<T, Route>();
  private readonly predecessors = new Map<T, T[]>();
  private readonly emitNode: (node: T, startsLoop: boolean) => void;

  /** `emitNode` must end each node with a `jump`, or another branch. */
  constructor(f: FunctionBuilder, emitNode: (node: T, startsLoop: boolean) => void) {
    this.f = f;
    this.choice = f.local('i32');
    this.emitNode = emitNode;
  }

  /** The first node is the start, and has no predecessor. All the others can be reached from it. */
  emit(nodes: readonly T[]): void {
    for (const node of nodes) this.predecessors.set(node, []);
    for (const node of nodes) for (const next of node.successors) this.predecessors.get(next)?.push(node);
    this.region(nodes, [nodes[0]]);
  }

  jump(node: T): void {
    const { label, choice } = this.routes.get(node) as Route;
    if (choice !== undefined) this.f.emit(this.choice.set(i32.const(choice)));
    this.f.branch(label);
  }

  /** Edges to `entries` are already routed, to the loop around this region. */
  private region(nodes: readonly T[], entries: readonly T[]): void {
    const cut = new Set(entries);
    const parts = components(nodes, cut).map((members) => ({ members, doors: this.doors(members) }));
    const entryLabels: Label[] = [];
    for (const { members, doors } of parts.toReversed()) {
      const label = this.f.open('block');
      if (cut.has(members[0])) entryLabels[entries.indexOf(members[0])] = label;
      else this.route(doors, label);
    }
    if (entries.length > 1) this.f.branchTable(this.choice.get, entryLabels);
    else this.f.branch(entryLabels[0]);

    for (const { members, doors } of parts) {
      this.f.close();
      const [first] = members;
      if (cut.has(first) || (members.length === 1 && !first.successors.includes(first))) {
        this.emitNode(first, cut.has(first));
        continue;
      }
      this.route(doors, this.f.open('loop'));
      this.region(members, doors);
      this.f.close();
    }
  }

  private doors(members: readonly T[]): T[] {
    const inside = new Set(members);
    return members.filter((member) => this.predecessors.get(member)?.some((from) => !inside.has(from)));
  }

  private route(doors: readonly T[], label: Label): void {
    for (const [index, door] of doors.entries()) {
      this.routes.set(door, { label, choice: doors.length > 1 ? index : undefined });
    }
  }
}
