import type { Goal } from "../../build/plan.ts";
import type { Run } from "../../build/run.ts";
import type { Observer } from "../../match/walk.ts";
import type { Name } from "../../scan/names.ts";

/** A document may have endless names, so a set of findings stops growing here. */
const MOST_FINDINGS = 50_000;

function spell({ name, namespace, isAttribute }: Name): string {
  return `${isAttribute ? "@" : ""}{${namespace}}${name}`;
}

/**
 * Lists all that a run learns which could bear on a warning: each name, each new kind of element and attribute, each
 * fact about a field, and the warnings themselves. A finding is a string that is the same in every thread. A run learns
 * nothing from a part whose findings it has all had before, so it can jump over that part and still warn as it would have.
 */
export class Findings {
  private readonly all = new Set<string>();
  private readonly fresh: string[] = [];
  private names: readonly Name[] = [];
  private namesListed = 0;

  get isFull(): boolean {
    return this.all.size >= MOST_FINDINGS;
  }

  has(finding: string): boolean {
    return this.all.has(finding);
  }

  add(finding: string): void {
    if (this.isFull || this.all.has(finding)) return;
    this.all.add(finding);
    this.fresh.push(finding);
  }

  /** Those that have been added since the last call. */
  take(): string[] {
    return this.fresh.splice(0);
  }

  /** Listens to what a run's walk tells its advisor. */
  observe({ walk }: Run<unknown>): void {
    const advisor = walk.observer as Required<Observer<Goal>>;
    const kindOfElement = (): string => {
      const { trail, states } = walk;
      const goals = states[trail.depth].accepts.map(({ goal }) => `${goal.role}:${goal.rank}:${goal.field?.key}`);
      return `${trail.names.slice(0, trail.depth).map(spell).join("/")} ${goals}`;
    };
    walk.observer = {
      mark: (name) => advisor.mark(name),
      element: (state) => {
        if (!this.isFull) this.add(kindOfElement());
        advisor.element(state);
      },
      attribute: (name, wantedBy) => {
        if (!this.isFull) this.add(`${kindOfElement()} ${spell(name)}`);
        advisor.attribute(name, wantedBy);
      },
    };
  }

  /** Call it for each batch, since a full table of names is replaced between two. */
  noteNames(names: readonly Name[]): void {
    if (names !== this.names) this.namesListed = 0;
    this.names = names;
    while (this.namesListed < names.length && !this.isFull) this.add(spell(names[this.namesListed++]));
  }

  noteFields(run: Run<unknown>): void {
    for (const { key, matched, repeated, reason } of run.fieldReports()) {
      if (matched) this.add(`matched ${key}`);
      if (repeated) this.add(`repeated ${key}`);
      if (reason) this.add(`unmatched ${key} ${reason}`);
    }
    for (const { source, matched, reason } of run.nameReports()) {
      if (matched || reason) this.add(`predicate ${source} ${matched || reason}`);
    }
  }
}
