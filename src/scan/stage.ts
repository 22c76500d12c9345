import type { Tokens } from "./tokens.ts";

/** Turns batches of tokens into values: events, records or bytes. Like a tokenizer, it is synchronous. */
export interface Stage<T> {
  /** What has been made and not yet taken. Whoever takes it leaves a new array. It is delivered before any error. */
  out: T[];
  /** Works through a batch. To stop midway it returns a promise; it is then called again with the same batch. */
  consume(tokens: Tokens): PromiseLike<unknown> | undefined;
  /** Called after the last batch, unless there was an error. */
  end(): void;
}
