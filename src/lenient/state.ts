import type { SyntaxCode } from "../common/codes.ts";
import { clip, type XmlSyntaxError, type XmlWarning } from "../common/errors.ts";
import { Byte } from "../decode/bytes.ts";
import { Input } from "../decode/input.ts";
import type { ParseOptions } from "../scan/options.ts";
import { ScanState } from "../scan/state.ts";
import { mendCharacter, mendRange } from "./characters.ts";
import { htmlEntity } from "./references.ts";

/** Repairs wait for the end of their construct, so the number for one must be bounded. */
const MOST_REPAIRS = 1000;

/** Reads what is called ASCII as UTF-8, so that bytes which belie the name are not lost. */
export class LenientInput extends Input {
  /** The input is called ASCII, and no other byte has been reported yet. */
  claimsAscii = false;

  protected override use(encoding: string): void {
    this.claimsAscii = encoding === "us-ascii";
    super.use(this.claimsAscii ? "utf-8" : encoding);
  }
}

/** The scanner's state, with the repairs made to the construct being read. */
export class LenientState extends ScanState {
  declare readonly input: LenientInput;
  /** They are held back because a construct may prove unfinished, and be read again. */
  readonly repairs: XmlWarning[] = [];

  constructor(options: ParseOptions, charset: string | undefined) {
    super(new LenientInput({ encoding: options.encoding, charset }), options);
  }

  /** Notes a repair at `at`, under the code of the error that the strict parser gives for it. */
  repair(code: SyntaxCode, message: string, at?: number): void {
    if (!this.options.onWarning || this.repairs.length >= MOST_REPAIRS) return;
    this.repairs.push({ code, message, ...this.place(at) });
  }

  /** Notes what was done about an error of the strict parser's, which is the construct's first fault. */
  repairFault({ code, reason, line, column, offset, path }: XmlSyntaxError, action: string): void {
    this.repairs.unshift({ code, message: `${reason}. ${action}`, line, column, offset, path });
  }

  /** Gives the repairs to `onWarning`. */
  report(): void {
    for (const repair of this.repairs.splice(0)) this.options.onWarning?.(repair);
  }

  substitute(name: string, required: boolean): string | undefined {
    const character = htmlEntity(name);
    if (character === undefined && !required) return undefined;
    const action = character === undefined ? "kept as text" : "read as in HTML";
    this.repair("undeclared-entity", `The entity &${clip(name)}; is not declared. It was ${action}`);
    return character ?? `&${name};`;
  }

  /** Mends whole markup. A name is left to fail, so that the scanner never learns a spelling that needs a repair. */
  override checkedText(start: number, end: number): string {
    if (this.bytes[start] !== Byte.Lt) return super.checkedText(start, end);
    return mendRange(this, start, end, mendCharacter);
  }
}
