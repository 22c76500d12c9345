import type { Tokens } from "./tokens.ts";

/** Turns batches of tokens into values: events, records or bytes. Like a tokenizer, it is synchronous. */
export interface Stage<T> {
  /** The values made and not yet taken, which are delivered before any error. Whoever takes them leaves a new array. */
  out: T[];
  /** Works through a batch. To stop midway it returns a promise; it is then called again with the same batch. */
  consume(tokens: Tokens): PromiseLike<unknown> | undefined;
  /** Called after the last batch, unless there was an error. */
  end(): void;
}
