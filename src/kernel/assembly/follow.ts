// Follows the automaton's transitions over tokens, and lists those that some selector wants.
import { Flag, Kind, Slot } from "../../common/token-format";
import { Answer, Area, Level, Most, Register, Row, RowFlag } from "../layout";

const TOKEN = 4 * Slot.Size;

/** TypeScript's `Answer`, row or action for a start tag or attribute, by its address, inside an element with that row. */
declare function ask(row: i32, token: i32): i32;

function addressOf(row: i32): i32 {
  return Area.Rows + row * Row.Size;
}

function lookUp(row: i32, token: i32): i32 {
  const id = load<i32>(token, 4 * Slot.Name);
  const known = id < Most.Names ? <i32>load<u16>(addressOf(row) + 2 * id, Row.ByName) : Answer.Unknown;
  return known === Answer.Unknown ? ask(row, token) : known;
}

function kindOf(token: i32): i32 {
  return load<i32>(token) & Kind.Mask;
}

function put(hit: i32, action: i32, value: i32): i32 {
  store<i32>(hit, action);
  store<i32>(hit, value, 4);
  return hit + 8;
}

/**
 * Reads the tokens in `Area.Tokens` up to `end`, inside the open elements in `Area.Levels` up to `innermost`, and lists
 * the hits of up to `mostRecords` whole records in `Area.Hits`. A hit's value is a token's index, which is a quarter of
 * its address plus `bias`. For an element it is that of its one text, or else minus that of its content.
 *
 * The walk is to go on after the last of those records, or if there is none, from the last place outside any record.
 * `Register.Resume` and `Area.ResumeLevels` say where. Returns the number of records.
 */
export function follow(end: i32, innermost: i32, mostRecords: i32, bias: i32): i32 {
  let token: i32 = Area.Tokens;
  let hit: i32 = Area.Hits;
  let level = innermost;
  let row = load<i32>(level, Level.Row);
  /** The levels from here on may differ from those in `Area.ResumeLevels`. */
  let changed: i32 = Area.Levels;
  /** The level and start tag of the open record, or 0. */
  let recordLevel = 0;
  let recordToken = 0;
  let records = 0;
  while (token < end) {
    const head = load<i32>(token);
    const kind = head & Kind.Mask;
    if (kind === Kind.Open) {
      const content = token + TOKEN + (head >> Flag.CountShift) * TOKEN;
      if (content >= end || level >= Area.Levels + (Most.Depth - 1) * Level.Size) break;
      const child = inline.always(lookUp(row, token));
      if (child === Answer.Refused) break;
      const flags = load<u16>(addressOf(child), Row.Flags);
      const first = kindOf(content);
      const hasOneText = i32(first === Kind.Text) | i32(first === Kind.Cdata);
      const closer = content + hasOneText * TOKEN;
      const isLeaf = closer < end && kindOf(closer) === Kind.Close;
      if (flags !== 0) {
        if (flags & RowFlag.Record) {
          if (records === mostRecords) break;
          recordLevel = level + Level.Size;
          recordToken = token;
        }
        const action = load<u16>(addressOf(child), Row.AtStart);
        if (action !== 0)
          hit = put(hit, action, i32(isLeaf) & hasOneText ? (content >> 2) + bias : -(content >> 2) - bias);
        let attribute = flags & RowFlag.Attributes ? token + TOKEN : content;
        for (; attribute < content; attribute += TOKEN) {
          const wanted = inline.always(lookUp(child, attribute));
          if (wanted === Answer.Refused) break;
          if (wanted !== Answer.Unwanted) hit = put(hit, wanted, (attribute >> 2) + bias);
        }
        if (attribute < content) break;
      }
      if (isLeaf && !(flags & RowFlag.AtEnd)) {
        token = closer + TOKEN;
        continue;
      }
      level += Level.Size;
      changed = min(changed, level);
      store<i32>(level, child, Level.Row);
      store<i32>(level, token, Level.Token);
      row = child;
      token = content;
      continue;
    }
    if (kind === Kind.Close) {
      const action = load<u16>(addressOf(row), Row.AtEnd);
      if (action !== 0) hit = put(hit, action, 0);
      if (level === recordLevel) {
        inline.always(resumeAt(token, level, changed));
        store<i32>(Register.HitsEnd, hit);
        changed = level;
        recordLevel = 0;
        records++;
      }
      level -= Level.Size;
      row = load<i32>(level, Level.Row);
    } else if (kind === Kind.Entity) break;
    token += TOKEN;
  }
  store<i32>(Register.Stopped, token);
  if (records > 0) return records;
  if (recordLevel === 0) resumeAt(token, level, changed);
  else resumeAt(recordToken, recordLevel - Level.Size, changed);
  return 0;
}

function resumeAt(token: i32, innermost: i32, changed: i32): void {
  for (let level = changed; level <= innermost; level += Level.Size) {
    store<u64>(level - Area.Levels + Area.ResumeLevels, load<u64>(level));
  }
  store<i32>(Register.Resume, token);
  store<i32>(Register.ResumeDepth, (innermost - Area.Levels) / Level.Size);
}
