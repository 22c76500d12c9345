import { resolveLimits } from "../common/limits.ts";
import type { RecordOptions } from "../describe/options.ts";
import type { ParseOptions } from "../scan/options.ts";
import { checkOptions, type WriteOptions } from "../write/options.ts";

/** How an edit reads its document, and how it writes the content that it inserts. */
export interface EditOptions
  extends RecordOptions,
    Pick<ParseOptions, "encoding" | "entities" | "dtd" | "onProgress">,
    Pick<WriteOptions, "selfClosing" | "escapeNewlines" | "invalidCharacters"> {
  /** `"single"`, the default; `"multiple"` for documents back to back; `"fragment"` for any content. */
  documents?: "single" | "multiple" | "fragment";
}

/** Throws for an option that cannot be followed. */
export function checkEditOptions(options: EditOptions): void {
  const { parser, documents, limits } = options as ParseOptions;
  if (parser) throw new TypeError("An edit copies its input, so it needs well-formed XML and takes no parser option");
  if (documents === "first") throw new TypeError('An edit reads all of its input, so documents cannot be "first"');
  resolveLimits(limits);
  checkOptions({ selfClosing: options.selfClosing, invalidCharacters: options.invalidCharacters });
}
