// Node's `pipeline` has taken web streams since Node 19.7, but its types do not say so before @types/node 25. These
// overloads admit the library's streams. They apply to no other call, and are ignored where Node's types are absent.
import type { XmlEditStream } from "../edit/edit-stream.ts";
import type { XmlParseStream } from "../select/parse-stream.ts";
import type { XmlWriteStream } from "../write/write.ts";

type OwnStream = XmlEditStream | XmlParseStream | XmlWriteStream;

// Node's own types cannot be named here, since a project for browsers does not have them.
type StageOptions = { signal?: AbortSignal; end?: boolean };
type NodeStream = { pipe(...args: never): unknown } | { write(...args: never): boolean };
type WebStream = { getWriter(): unknown } | { readable: object; writable: object };
// biome-ignore lint/suspicious/noExplicitAny: the items come from the stage before, as in Node's own types
type StageFunction<R = unknown> = (items: AsyncIterable<any>, options?: StageOptions) => R;
type PipeStage = NodeStream | WebStream | StageFunction;
type PipeSource = Iterable<unknown> | AsyncIterable<unknown> | { getReader(): unknown } | (() => unknown);

/** The start of a pipeline, up to a stream of the library's. */
type PipeStart =
  [PipeSource, OwnStream] | [PipeSource, PipeStage, OwnStream] | [PipeSource, PipeStage, PipeStage, OwnStream];

declare module "stream/promises" {
  function pipeline<R>(...stages: [...PipeStart, ...PipeStage[], StageFunction<Promise<R>>]): Promise<R>;
  function pipeline(...stages: [...PipeStart, ...(PipeStage | StageOptions)[]]): Promise<void>;
}

type PipeEnd<Last> = [...PipeStage[], Last, (error: Error | null) => void];

// With a union such as PipeStart, the callback's parameter would have no type, so each start has its own overload.
declare module "stream" {
  function pipeline<Last extends PipeStage>(...stages: [PipeSource, OwnStream, ...PipeEnd<Last>]): Last;
  function pipeline<Last extends PipeStage>(...stages: [PipeSource, PipeStage, OwnStream, ...PipeEnd<Last>]): Last;
}
