import { noCheckpoint, type Part } from "../checkpoint/format.ts";
import { checkGuessable, cutSource, type PartsOptions } from "../checkpoint/parts.ts";
import { optionObstacle } from "../checkpoint/range.ts";
import { isThenable } from "../common/objects.ts";
import { refuseRange } from "../stream/drive.ts";
import { type Results, resultsOf } from "../stream/results.ts";
import type { Source } from "../stream/source.ts";
import { checkTop } from "./operator.ts";
import { definitionOf, type SelectorWithoutMany } from "./selector.ts";

/**
 * Cuts a document into ranges of about `size` bytes, and gives each as it is found. A range is plain JSON, and
 * `records` reads it in any thread, process or machine. If all succeed, their records are those of one pass.
 *
 * @example
 * ```ts
 * import { parts, records, text } from "xmlsift";
 *
 * const file = new Blob(["<r><n>1</n><n>2</n><n>3</n></r>"]);
 * const found: string[] = [];
 * for await (const part of parts(file, text("n"), { size: 18 })) {
 *   found.push((await records(file, text("n"), part).toArray()).join("+"));
 * }
 * console.log(found.join(" ")); // 1+2 3
 * ```
 */
export function parts(
  source: Source,
  selector: SelectorWithoutMany<unknown>,
  options: PartsOptions = {},
): Results<Part> {
  const definition = definitionOf(selector);
  checkTop(definition);
  const { size = 1, guess } = options;
  if (!(typeof size === "number" && size > 0)) throw new TypeError(`Expected a size in bytes above 0, found ${size}`);
  refuseRange(options);
  const obstacle = optionObstacle(options);
  if (obstacle) throw noCheckpoint(obstacle);
  if (guess && definition.targets.some(({ reader }) => reader.topOnly)) {
    throw new TypeError("A guess cannot know the index that chunks() gives each match. Cut without guessing");
  }
  if (guess && !isThenable(source)) checkGuessable(source);
  return resultsOf(source, options, () => cutSource(source, definition, options));
}
