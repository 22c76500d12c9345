// Selectors as stream operators.

import { Run } from "../build/run.ts";
import type { XmlEvent } from "../common/event-types.ts";
import type { Definition } from "../describe/definition.ts";
import type { RecordOptions } from "../describe/options.ts";
import { EventTokenizer } from "../events/to-tokens.ts";
import type { Stage } from "../scan/stage.ts";
import type { Upstream } from "../stream/batch-stream.ts";
import { drive } from "../stream/drive.ts";
import type { Feed } from "../stream/feed.ts";
import { Transform } from "../stream/transform.ts";

/** Refuses a selector that makes sense only as a field. */
export function checkTop({ many, targets, choices }: Definition): void {
  if (choices) throw new TypeError("firstOf() chooses among a record's fields. At the top, use a|b or oneOf()");
  if (many) throw new TypeError("A top-level selector emits each match, so .many() is for fields. Use toArray()");
  for (const { path } of targets) {
    if (path.routes.some(({ up }) => up > 0 && Number.isFinite(up))) {
      throw new TypeError(`Only a field can look up, as "${path.source}" does`);
    }
  }
}

function merge(inherited: RecordOptions | undefined, own: RecordOptions): RecordOptions {
  const given = Object.entries(own).filter(([, value]) => value !== undefined);
  return { ...inherited, ...Object.fromEntries(given), limits: { ...inherited?.limits, ...own.limits } };
}

/** Runs a selector on single events. The run starts with the first, which may bring the options of its parser. */
function runOnEvents<T>(feed: Feed<XmlEvent>, start: (inherited?: RecordOptions) => Run<T>): Feed<T[]> {
  const tokenizer = new EventTokenizer();
  let run: Run<T> | undefined;
  const stage: Stage<T> = {
    get out() {
      return run?.out ?? [];
    },
    set out(out) {
      (run as Run<T>).out = out;
    },
    consume(tokens) {
      run ??= start(tokenizer.inherited);
      return run.consume(tokens);
    },
    end: () => (run ?? start()).end(),
  };
  return drive(feed, tokenizer, stage);
}

/** A fresh operator from events to a selector's values. */
export function createOperator<T>(definition: Definition, options: RecordOptions = {}): Transform<XmlEvent, T> {
  checkTop(definition);
  const start = (inherited?: RecordOptions): Run<T> => new Run(definition, merge(inherited, options));
  const open = ({ feed, runStage }: Upstream<XmlEvent>): Feed<T[]> => runStage?.(start) ?? runOnEvents(feed, start);
  return new Transform({ open, signal: options.signal });
}
