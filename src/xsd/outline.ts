import type { Position } from "../common/errors.ts";
import type { OpenEvent } from "../common/event-types.ts";

interface Entry {
  /** What libxml2 calls the element in a path: its name, or `*` where it is in a default namespace. */
  step: string;
  position: Position;
  children: Entry[] | undefined;
}

/**
 * Where each element of a record was in the input. libxml2 sees only a copy of the record, and its line numbers for
 * elements stop at 65,535, so a fault is traced back by its path.
 */
export class Outline {
  private readonly top: Entry = { step: "", position: { line: 0, column: 0, offset: 0 }, children: undefined };
  private readonly stack: Entry[] = [this.top];

  open({ name, prefix, namespace }: OpenEvent, position: Position): void {
    const entry: Entry = { step: namespace && !prefix ? "*" : name, position, children: undefined };
    const parent = this.stack[this.stack.length - 1];
    parent.children ??= [];
    parent.children.push(entry);
    this.stack.push(entry);
  }

  close(): void {
    this.stack.pop();
  }

  /** The start tag of the innermost element on a path such as `p:b[2]/@k`, which starts inside the record. */
  locate(steps: string[]): Position {
    let entry = this.top.children?.[0] ?? this.top;
    for (const part of steps) {
      const [step, place = "1"] = part.split(/[[\]]/);
      const next = entry.children?.filter((child) => step === "*" || child.step === step)[Number(place) - 1];
      if (!next) break;
      entry = next;
    }
    return entry.position;
  }
}
