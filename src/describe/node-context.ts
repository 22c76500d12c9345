/** What the callback form of `element` is given. Handlers are registered while the callback runs. */
export interface NodeContext {
  /** Runs `callback` at the start tag of each match below this element. */
  element(path: string, callback: (node: NodeContext) => unknown): void;
  /** Gives `handler` an attribute of this element, at once, or of each match below it (`link/@href`). */
  attr(name: string, handler: (value: string) => unknown): void;
  /** Gives `handler` each attribute but the `xmlns` ones, at once. */
  attrs(handler: (name: string, value: string) => unknown): void;
  /** Gives `handler` this element's whole text, at its end tag. */
  text(handler: (text: string) => unknown): void;
  /** Gives `handler` the whole text of each match. */
  text(path: string, handler: (text: string) => unknown): void;
  /** Runs `handler` at this element's end tag, after its other handlers. At the top it may be async. */
  onClose(handler: () => unknown): void;
}
