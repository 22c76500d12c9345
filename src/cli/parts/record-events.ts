import type { XmlEvent } from "../../common/event-types.ts";
import { EventBuilder } from "../../events/from-tokens.ts";
import { Automaton, type State } from "../../path/automaton.ts";
import type { Path, Route } from "../../path/syntax.ts";
import type { Namespaces } from "../../path/tests.ts";
import { Trail } from "../../path/trail.ts";
import type { NameTable } from "../../scan/names.ts";
import { Kind, Slot, type Tokens } from "../../scan/tokens.ts";

/** Makes events from tokens, and tells which of them are the start tags that a top-level path matches. */
export class RecordEvents {
  private readonly builder = new EventBuilder();
  private readonly automaton: Automaton<Path>;
  private readonly trail = new Trail();
  /** By the number of open elements: the innermost one's state. */
  private readonly states: State<Path>[];
  private names: NameTable | undefined;

  constructor(
    path: Path,
    namespaces: Namespaces,
    private readonly each: (event: XmlEvent, isMatch: boolean) => void,
  ) {
    const routes = path.routes.map((route): [Route, Path] => [route, path]);
    this.automaton = new Automaton(routes, namespaces, true);
    this.states = [this.automaton.start];
  }

  consume(tokens: Tokens): void {
    const matches = this.match(tokens);
    let next = 0;
    this.builder.consume(tokens);
    for (const event of this.builder.out.splice(0)) this.each(event, event.type === "open" && matches[next++]);
  }

  end(): void {
    this.builder.end();
    for (const event of this.builder.out.splice(0)) this.each(event, false);
  }

  /** A verdict for each start tag of a batch. */
  private match(tokens: Tokens): boolean[] {
    const { trail, states } = this;
    const { data, length, names } = tokens;
    if (names !== this.names) this.automaton.forget();
    this.names = names;
    trail.tokens = tokens;
    const matches: boolean[] = [];
    for (let index = 0; index < length; index += Slot.Size) {
      const kind = data[index] & Kind.Mask;
      if (kind === Kind.Close) trail.depth--;
      if (kind !== Kind.Open) continue;
      const name = names.list[data[index + Slot.Name]];
      trail.push(index, name);
      states[trail.depth] = states[trail.depth - 1].child(name, trail);
      matches.push(states[trail.depth].accepts.length > 0);
    }
    return matches;
  }
}
