// Notes which names in predicates have had a match. One that never has, such as `status` where the document says
// `wp:status`, makes its predicate give the same answer for every element, and nothing else would show that.
import { NOWHERE, quote, type XmlWarning } from "../common/errors.ts";
import type { NameTest } from "../path/syntax.ts";
import type { Name } from "../scan/names.ts";
import type { Namespaces } from "./names.ts";
import { otherName } from "./near.ts";

/** What a run has learnt of one name. It is plain data, so that the reports on the parts of a file can be merged. */
export interface NameReport {
  readonly source: string;
  matched: boolean;
  /** What the document has in its place, and the remedy. */
  reason?: string;
}

export class PredicateNames {
  /** By the name as written, with `@` before an attribute's. */
  private readonly bySource = new Map<string, NameReport>();

  constructor(readonly namespaces: Namespaces) {}

  get reports(): NameReport[] {
    return [...this.bySource.values()];
  }

  reportFor(source: string): NameReport {
    const report = this.bySource.get(source) ?? { source, matched: false };
    this.bySource.set(source, report);
    return report;
  }

  /** Is told of a name that stands where `test` looks, and does not pass it. */
  missed(report: NameReport, test: NameTest, name: Name): void {
    if (!report.matched && test.localName === name.localName) report.reason ??= otherName(test, name, this.namespaces);
  }
}

export function unmatchedNames(reports: NameReport[]): XmlWarning[] {
  return reports.flatMap(({ source, matched, reason }) => {
    const message = `In a predicate, ${quote(source)} never matched. ${reason}`;
    return matched || !reason ? [] : { ...NOWHERE, code: "unmatched-field", message };
  });
}
