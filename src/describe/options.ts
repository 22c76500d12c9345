import type { XmlRecordError } from "../common/errors.ts";
import type { ParseOptions } from "../scan/options.ts";

/** How selectors make records. Of `limits`, only `recordBytes` concerns them. */
export interface RecordOptions extends Pick<ParseOptions, "limits" | "onWarning" | "signal"> {
  /** Binds prefixes to URIs for paths. A prefix that is not bound here matches as it is written. */
  namespaces?: Record<string, string>;
  /** With it, a record that fails a selector is reported and skipped. Without it, the stream fails. It may be async. */
  onRecordError?: (error: XmlRecordError) => void;
}

/** How to read a document and make records of it. */
export interface ReadOptions extends ParseOptions, RecordOptions {}
