// For a field of `select` whose text comes in several tokens, as long text does: it is escaped part by part, with no string.
import type { Capture, Site } from "../../describe/definition.ts";
import type { Escape } from "../../kernel/rows-layout.ts";
import { Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import type { RowBuffer } from "../output/buffer.ts";
import { release } from "../output/spares.ts";
import { sizeOfValue } from "./object-capture.ts";

/** A text as it is to stand in a row, but for any quotes around it. */
export class EscapedText implements Capture {
  private readonly parts: Uint8Array[] = [];

  constructor(
    private readonly site: Site,
    private readonly out: RowBuffer,
    private readonly escaping: Escape,
  ) {}

  event(): void {}

  tokens(tokens: Tokens, from: number, to: number): void {
    const { out } = this;
    const { data } = tokens;
    const start = out.flush();
    let size = 0;
    for (let at = from; at < to; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      if (kind !== Kind.Text && kind !== Kind.Cdata) continue;
      out.token(tokens, at, this.escaping);
      size += sizeOfValue(tokens, at);
    }
    if (size > 0) this.parts.push(out.take(start));
    this.site.hold(size);
  }

  end(): this {
    return this;
  }

  /** Moves the text to the buffer. */
  write(): void {
    for (const part of this.parts.splice(0)) {
      this.out.append(part);
      release(part);
    }
  }
}
