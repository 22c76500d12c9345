import { Byte } from "../../common/constants";
import { Flag, Kind, Slot } from "../../common/token-format";
import { Area, Entry, Most, Register } from "../layout";
import { find, spells } from "./names";
import { ADDRESS_MASK, cdata, FLAGS_SHIFT, text, value } from "./runs";
import { byteAt } from "./vector";

const TOKEN = 4 * Slot.Size;
/** Leaves room for the tokens that are written without a check: a tag's `Open` and `Close`, and the text before it. */
const TOKENS_LIMIT = Area.Tokens + (Most.Tokens - 4) * TOKEN;
/** "![CDATA[", read as a little-endian word. */
const CDATA_START: u64 = 0x5b41544144435b21;
const EQUALS_QUOTE = Byte.Equals | (Byte.Quote << 8);
const EQUALS_APOS = Byte.Equals | (Byte.Apos << 8);

/** Start tags seen, by any stream. */
let tags = 0;

function put(token: i32, head: i32, name: i32, start: i32, end: i32): i32 {
  store<i32>(token, head, 4 * Slot.Head);
  store<i32>(token, name, 4 * Slot.Name);
  store<i32>(token, start, 4 * Slot.Start);
  store<i32>(token, end, 4 * Slot.End);
  return token + TOKEN;
}

/** `validate` has left no byte below a space but white space, and the NUL at the end. */
function isSpace(byte: i32): bool {
  return <u32>(byte - 1) < <u32>Byte.Space;
}

/** What follows may show a "]" to start "]]>", or a CR to be half of a line end. */
function withoutOpenEnd(start: i32, limit: i32): i32 {
  let end = limit;
  if (byteAt(end - 1) === Byte.Cr) end--;
  else while (end > limit - 2 && byteAt(end - 1) === Byte.CloseBracket) end--;
  return max(start, end);
}

/**
 * Writes the token for a CDATA section from `start` on, or for as much of it as is sure to be text, and returns the
 * address after that. This is `start` where there is no token.
 */
export function section(token: i32, start: i32, limit: i32, bias: i32): i32 {
  const run = cdata(start, limit);
  const flags = run >>> FLAGS_SHIFT;
  const end = flags & Flag.More ? withoutOpenEnd(start, limit) : run & ADDRESS_MASK;
  put(token, Kind.Cdata | flags, 0, start + bias, end + bias);
  return flags & Flag.More ? end : end + 3;
}

/**
 * Writes tokens for the ordinary content from `from` up to `limit`, which `validate` gave, and returns the address of
 * the first construct that it leaves. Tokens have `bias` added to their addresses. The stack is full at `stackLimit`.
 */
export function scan(from: i32, limit: i32, bias: i32, stackEnd: i32, stackLimit: i32, mostAttributes: i32): i32 {
  let start = from;
  let token: i32 = Area.Tokens;
  let top = stackEnd;
  let guess: i32 = Register.FirstGuess;
  store<i32>(guess, 0);
  while (token < TOKENS_LIMIT) {
    if (byteAt(start) !== Byte.Lt) {
      const run = inline.always(text(start));
      let end = run & ADDRESS_MASK;
      if (end === limit) end = withoutOpenEnd(start, limit);
      if (end <= start) break;
      token = put(token, Kind.Text | (run >>> FLAGS_SHIFT), 0, start + bias, end + bias);
      start = end;
      if (byteAt(start) !== Byte.Lt) break;
    }

    if (byteAt(start + 1) === Byte.Slash) {
      const open = top > Area.Stack ? load<i32>(top - 4) : 0;
      if (open === 0) break;
      const next = start + load<i32>(open, Entry.Length) + 3;
      if (!inline.always(spells(open, start + 2))) break;
      if (byteAt(next - 1) !== Byte.Gt) break;
      token = put(token, Kind.Close, load<i32>(open, Entry.Id), start + bias, next + bias);
      top -= 4;
      guess = open + Entry.ThenSibling;
      start = next;
      continue;
    }

    if (load<u64>(start + 1) === CDATA_START) {
      const next = section(token, start + 9, limit, bias);
      if (next === start + 9) break;
      const goesOn = load<i32>(token) & Flag.More;
      token += TOKEN;
      start = next;
      if (goesOn) break;
      continue;
    }

    const element = inline.always(find(start + 1, guess, false));
    if (element === 0 || top >= stackLimit) break;
    let at = start + 1 + load<i32>(element, Entry.Length);
    let previous = element;
    let after = token + TOKEN;
    const attributesLimit = min(after + mostAttributes * TOKEN, TOKENS_LIMIT);
    tags++;
    // An attribute that is not ordinary leaves `at` on white space, which ends no tag.
    while (isSpace(byteAt(at))) {
      let name = at + 1;
      if (byteAt(name) <= Byte.Gt) {
        while (isSpace(byteAt(name))) name++;
        if (byteAt(name) === Byte.Gt || byteAt(name) === Byte.Slash) {
          at = name;
          break;
        }
      }
      const attribute = inline.always(find(name, previous + Entry.ThenAttribute, true));
      if (attribute === 0) break;
      const equals = name + load<i32>(attribute, Entry.Length);
      const opening = <i32>load<u16>(equals);
      if (i32(opening !== EQUALS_QUOTE) & i32(opening !== EQUALS_APOS)) break;
      const run = inline.always(value(equals + 2, opening >> 8));
      const stamp = load<i32>(attribute, Entry.Stamp);
      if (i32(run === 0) | i32(load<i32>(stamp) === tags) | i32(after >= attributesLimit)) break;
      previous = attribute;
      store<i32>(stamp, tags);
      at = run & ADDRESS_MASK;
      const head = Kind.Attribute | (run >>> FLAGS_SHIFT);
      after = put(after, head, load<i32>(attribute, Entry.Id), equals + 2 + bias, at + bias);
      at++;
    }
    const selfClosing = byteAt(at) === Byte.Slash ? Flag.SelfClosing : 0;
    if (selfClosing) at++;
    if (byteAt(at++) !== Byte.Gt) break;
    const id = load<i32>(element, Entry.Id);
    const count = <i32>(<u32>(after - token) / TOKEN) - 1;
    put(token, Kind.Open | selfClosing | (count << Flag.CountShift), id, start + bias, at + bias);
    token = after;
    guess = element + (selfClosing ? Entry.ThenSibling : Entry.ThenChild);
    if (selfClosing) token = put(token, Kind.Close | selfClosing, id, start + bias, at + bias);
    else {
      store<i32>(top, element);
      top += 4;
    }
    start = at;
  }
  store<i32>(Register.TokensEnd, token);
  store<i32>(Register.StackEnd, top);
  return start;
}
