// Private fields on plain objects. No observer sees one, so neither JSON nor a test of equality does, and it costs far
// less than an entry in a WeakMap.

/**
 * A base class whose constructor returns the object given, so that a subclass adds its private fields to that object.
 */
export class PrivateFields {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is the class's whole purpose
    return target;
  }
}

class MarkupMark extends PrivateFields {
  readonly #isMarkup = true;

  static isOn(value: object): boolean {
    return #isMarkup in value && value.#isMarkup;
  }
}

/**
 * Marks a new object as markup that this library made, so that `fromObject` can tell it from data of the same shape.
 */
export function asMarkup<T extends object>(content: T): T {
  new MarkupMark(content);
  return content;
}

/** Whether `asMarkup` has marked `value`. */
export function isMarkup(value: unknown): boolean {
  return typeof value === "object" && value !== null && MarkupMark.isOn(value);
}
