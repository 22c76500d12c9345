import { isThenable } from "../common/objects.ts";
import type { Op } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Verdict<Output> = { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** What `.validate()` needs of a schema: https://standardschema.dev */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/** The type of what a schema gives. */
export type SchemaOutput<S extends StandardSchema> = NonNullable<S["~standard"]["types"]>["output"];

function judge(verdict: Verdict<unknown>): unknown {
  if (!verdict.issues) return verdict.value;
  const { issues } = verdict;
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more, in the error's cause)` : "";
  const keys = Array.from(issues[0]?.path ?? [], (part) => (typeof part === "object" ? part.key : part));
  return keys.reduceRight(
    (failure, key) => failure.within(typeof key === "number" ? key : String(key)),
    new Failure("validation-failed", `${issues[0]?.message}${more}`, { cause: issues }),
  );
}

export function validation(schema: StandardSchema): Op {
  const standard = schema?.["~standard"];
  if (!standard) throw new TypeError("Expected a Standard Schema, such as one from zod or valibot");
  return {
    waits: true,
    apply(value) {
      const verdict = standard.validate(value);
      return isThenable(verdict) ? verdict.then(judge) : judge(verdict);
    },
  };
}
