import type { SyntaxCode } from "../common/codes.ts";
import { clip, type Place, type XmlWarning } from "../common/errors.ts";
import { Byte } from "../decode/bytes.ts";
import type { Input } from "../decode/input.ts";
import type { ParseOptions } from "../scan/options.ts";
import { Scan, ScanState } from "../scan/state.ts";
import { mendCharacter, mendRange } from "./characters.ts";
import { htmlEntity } from "./html-entities.ts";
import type { LenientOptions, Repairer } from "./repairer.ts";

/** Repairs wait for the end of their construct, so the number for one must be bounded. */
const MOST_REPAIRS = 1000;

/** Why the strict parser has refused a construct. */
export interface Fault {
  readonly code: SyntaxCode;
  readonly reason: string;
  /** Undefined where nobody listens for repairs. */
  readonly place?: Place;
}

/** Stands in for an `XmlSyntaxError` that will be mended, since an error's stack trace costs more than a repair. */
export class TagFault implements Fault {
  constructor(
    readonly code: SyntaxCode,
    readonly reason: string,
    readonly place?: Place,
  ) {}
}

/** Names each field, since spreading `place` costs more than the rest of a repair. */
function warning(code: SyntaxCode, message: string, { line, column, offset, path }: Place): XmlWarning {
  return { code, message, line, column, offset, path };
}

/** The scanner's state, with the repairs made to the construct being read. */
export class LenientState extends ScanState implements Repairer {
  /** The repairs not yet reported. They wait because a construct may prove unfinished, and be read again. */
  readonly repairs: XmlWarning[] = [];
  readonly keepControls: boolean;
  /** The strict parser is reading a tag or text, and whatever it refuses there will be mended. */
  isTrying = false;
  /** Why the strict parser has just returned `Scan.Incomplete`, if it was for a fault and not for want of input. */
  refusal: Fault | undefined;

  constructor(input: Input, options: ParseOptions, { keepControls = false }: LenientOptions = {}) {
    super(input, options);
    this.keepControls = keepControls;
  }

  override fail(code: SyntaxCode, reason: string, at?: number): never {
    throw this.tagFault(code, reason, at);
  }

  override refuse(code: SyntaxCode, reason: string, at?: number): Scan.Incomplete {
    this.refusal = this.tagFault(code, reason, at);
    return Scan.Incomplete;
  }

  /** Finds the bare "&" that links are full of. */
  override refusesValue(literal: string): boolean {
    if (!this.isTrying || !/&(?![^&;]*;)/.test(literal)) return false;
    this.refuse("invalid-reference", 'Found an "&" that starts no reference');
    return true;
  }

  /** The fault to mend. One that cannot be mended as part of a tag or text is thrown as the strict error. */
  private tagFault(code: SyntaxCode, reason: string, at?: number): TagFault {
    const isTooLong = at !== undefined && at - this.pos >= this.maxWaiting;
    if (!this.isTrying || isTooLong || this.dtd.active.length > 0 || !this.mendable(code)) super.fail(code, reason, at);
    return new TagFault(code, reason, this.options.onWarning && this.place(at));
  }

  repair(code: SyntaxCode, message: string, at?: number): void {
    if (this.options.onWarning && this.repairs.length < MOST_REPAIRS)
      this.repairs.push(warning(code, message, this.place(at)));
  }

  /** Notes what was done about the construct's first fault. */
  repairFault({ code, reason, place }: Fault, action: string): void {
    if (place) this.repairs.unshift(warning(code, `${reason}. ${action}`, place));
  }

  hasRepaired(code: SyntaxCode): boolean {
    return this.repairs.some((repair) => repair.code === code);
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

  /** Mends whole markup. A name is left to fail, so that the scanner never caches a spelling that needs a repair. */
  override checkedText(start: number, end: number): string {
    if (this.bytes[start] !== Byte.Lt) return super.checkedText(start, end);
    return mendRange(this, start, end, mendCharacter);
  }
}
