// For `convert`: what each element and attribute on the way to a record, or in one, is read as.
import { XMLNS_NAMESPACE } from "../../common/grammar.ts";
import { ById } from "../../inspect/by-id.ts";
import { type ExpandedName, isNil, nameKey, type TableColumn } from "../../inspect/table.ts";
import type { Name } from "../../scan/names.ts";

export const enum Role {
  /** An element around the records. */
  Ancestor,
  /** An element that is a record, or an object in one. */
  Object,
  /** An element or attribute whose text is a column's value. */
  Value,
  /** The attribute `xsi:nil`. */
  Nil,
  /** It is in no column. */
  Other,
}

export const NO_COLUMN = -1;

/** All the elements, or attributes, on one path. */
export class Branch {
  /** How many columns an object has. */
  width = 0;
  /** An object's column for its text, and whether that is null where the element has no text but its children's. */
  textColumn = NO_COLUMN;
  isMixed = false;
  /** Its child elements are part of its text. */
  isProse: boolean;
  private readonly byName = new Map<string, Branch>();
  private readonly byId = new ById<Branch>();

  constructor(
    readonly role: Role,
    /** Its place among the columns of the enclosing object. A record has none. */
    readonly column: number = NO_COLUMN,
  ) {
    this.isProse = role === Role.Value;
  }

  /** The branch above the root, for records on these paths. `width` counts any columns after the record's own. */
  static forRecords(paths: ExpandedName[][], columns: TableColumn[], width: number): Branch {
    const document = new Branch(Role.Ancestor);
    const record = new Branch(Role.Object).withColumns(columns);
    record.width = width;
    for (const path of paths) {
      let parent = document;
      for (const name of path.slice(0, -1)) {
        const branch = parent.byName.get(nameKey(name)) ?? new Branch(Role.Ancestor);
        parent.byName.set(nameKey(name), branch);
        parent = branch;
      }
      parent.byName.set(nameKey(path[path.length - 1]), record);
    }
    return document;
  }

  /** The branch of a child or attribute. It is undefined for a name that the survey did not see here. */
  next(id: number, names: readonly Name[]): Branch | undefined {
    return this.byId.get(id) ?? this.find(names[id]);
  }

  /** Drops all that is kept by name id, when the table of names has been replaced. */
  forgetIds(): void {
    this.byId.clear();
    for (const branch of this.byName.values()) branch.forgetIds();
  }

  private find(name: Name): Branch | undefined {
    let branch = this.byName.get((name.isAttribute ? "@" : "") + nameKey(name));
    if (name.isAttribute && isNil(name)) branch = NIL;
    else if (this.role === Role.Ancestor || name.namespace === XMLNS_NAMESPACE) branch ??= OTHER;
    return branch && this.byId.set(name.id, branch);
  }

  private withColumns(columns: TableColumn[]): this {
    this.width = columns.length;
    for (const [index, column] of columns.entries()) {
      const { from, localName, namespaces, columns: inner } = column;
      if (from === "text" || from === "mixedText") {
        this.textColumn = index;
        this.isMixed = from === "mixedText";
        this.isProse = from === "text";
      } else {
        const branch = inner ? new Branch(Role.Object, index).withColumns(inner) : new Branch(Role.Value, index);
        for (const namespace of namespaces) {
          this.byName.set((from === "attribute" ? "@" : "") + nameKey({ localName, namespace }), branch);
        }
      }
    }
    return this;
  }
}

const NIL = new Branch(Role.Nil);
const OTHER = new Branch(Role.Other);
