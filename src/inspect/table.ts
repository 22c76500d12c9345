// The one shape that all the records of a survey fit, as the columns of a table.
import { XSI_NAMESPACE } from "../common/grammar.ts";
import { fitsOf, type Seen, type SurveyPath } from "./nodes.ts";
import { Fits, typeOf, type ValueType } from "./types.ts";

/** One key of a row, or of an object in a row. It is plain data, so it can be sent to a worker. */
export interface Column {
  key: string;
  /** Its value is a list. */
  many: boolean;
  /** That of its values. For one that has `columns`, it means nothing. */
  type: ValueType;
  /** Its timestamps have no zone. */
  local?: boolean;
  /** It holds the text of the element whose attributes or children are the columns beside it. */
  isText?: boolean;
  /** Its values are objects with these keys. */
  columns?: Column[];
}

/** A name, whatever its prefix. */
export interface ExpandedName {
  namespace: string;
  localName: string;
}

/** A column, and the part of the enclosing element that it is read from. */
export interface TableColumn extends Column {
  localName: string;
  /** There are several where the records come from documents that bind one name to different namespaces. */
  namespaces: string[];
  /** `text` is all the text in the element. `mixedText` is too, but only where some of it is not in a child. */
  from: "attribute" | "element" | "text" | "mixedText";
  columns?: TableColumn[];
}

/** A column whose key is still only what it would like to have. */
type Draft = TableColumn & { prefix: string };

/**
 * The columns for the elements on all of these paths. No column is given one of the `reserved` keys.
 */
export function tableColumns(records: readonly SurveyPath[], reserved: string[]): TableColumn[] {
  return columnsOf(records, records[0].localName, true, reserved);
}

function columnsOf(
  paths: readonly SurveyPath[],
  textKey: string,
  withChildren: boolean,
  reserved: string[] = [],
): TableColumn[] {
  const attributes = attributesOf(paths).map((all) => draft(all, "attribute"));
  const children = (withChildren ? byName(paths.map(({ children }) => children)) : []).map((all) => {
    const isText = isProse(all);
    const columns = isText && attributesOf(all).length === 0 ? undefined : columnsOf(all, "text", !isText);
    return { ...draft(all, "element"), many: all.some(({ repeats }) => repeats), columns };
  });
  const hasText = paths.some(({ withText, children }) => withText > 0 || (!withChildren && children.length > 0));
  const from = children.length > 0 ? "mixedText" : "text";
  const text = { ...draft(paths, from), key: textKey, prefix: "", isText: true };
  const isEmpty = attributes.length + children.length === 0;
  // Text goes before its attributes, as in `Amt,Amt.Ccy`, but after children, which keep their names in a clash.
  const columns = [...attributes, ...children];
  if (hasText || isEmpty) columns.splice(children.length > 0 ? columns.length : 0, 0, text);
  return settleKeys(columns, reserved);
}

function draft(all: readonly Seen[], from: TableColumn["from"]): Draft {
  const [{ localName, prefix }] = all;
  const namespaces = [...new Set(all.map(({ namespace }) => namespace))];
  const fits = fitsOf(all);
  const local = (fits & Fits.LocalTime) !== 0;
  return { key: localName, many: false, type: typeOf(fits), local, from, localName, namespaces, prefix };
}

/** `xsi:nil` is no column, since it shows as a null. */
function attributesOf(paths: readonly SurveyPath[]): Seen[][] {
  return byName(paths.map(({ attributes }) => attributes.filter((attribute) => !isNil(attribute))));
}

export function isNil({ localName, namespace }: ExpandedName): boolean {
  return localName === "nil" && namespace === XSI_NAMESPACE;
}

/** A name as one string, to look it up by. */
export function nameKey({ localName, namespace }: ExpandedName): string {
  return `${localName} ${namespace}`;
}

/**
 * Sorts the children, or the attributes, of several paths into columns. Names that are written alike share a column
 * even if their namespaces differ, as in two versions of a format, unless some path has that local name twice.
 */
function byName<T extends Seen>(families: readonly (readonly T[])[]): T[][] {
  const namesakes = families.flatMap((siblings) => grouped(siblings, ({ localName }) => localName));
  const contested = new Set(namesakes.filter(({ length }) => length > 1).map(([{ localName }]) => localName));
  const exact = grouped(families.flat(), nameKey);
  return grouped(exact, ([seen]) => (contested.has(seen.localName) ? nameKey(seen) : seen.name)).map((all) =>
    all.flat(),
  );
}

/** The items that share a key, in the order in which the keys first come. */
function grouped<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/**
 * Whether any children of these elements are part of their text, like the `<sub>` in a title. They are where some
 * element has both, and those with text are no fewer than those that have only children.
 */
function isProse(paths: readonly SurveyPath[]): boolean {
  const [withText, withChildren, mixed] = (["withText", "withChildren", "mixed"] as const).map((key) =>
    paths.reduce((sum, path) => sum + path[key], 0),
  );
  return withChildren === 0 || (mixed > 0 && withText >= withChildren - mixed);
}

/** Where keys clash, a prefixed name gets its prefix, then an attribute gets `_attr`, and then later ones a number. */
function settleKeys(drafts: Draft[], reserved: string[]): TableColumn[] {
  const rename = (newKey: (draft: Draft, rivals: Draft[]) => string): void => {
    for (const rivals of grouped(drafts, ({ key }) => fold(key))) {
      if (rivals.length > 1) for (const draft of rivals) draft.key = newKey(draft, rivals);
    }
  };
  const isAttribute = ({ from }: Draft): boolean => from === "attribute";
  rename(({ key, prefix }, rivals) =>
    prefix && rivals.some((rival) => rival.prefix !== prefix) ? `${prefix}_${key}` : key,
  );
  rename((draft, rivals) => (isAttribute(draft) && !rivals.every(isAttribute) ? `${draft.key}_attr` : draft.key));
  const keys = distinctKeys([...reserved, ...drafts.map(({ key }) => key)]).slice(reserved.length);
  return drafts.map(({ prefix: _, ...column }, n) => ({ ...column, key: keys[n] }));
}

/** The keys, with `_2`, `_3` and so on after each that an earlier one has taken. */
export function distinctKeys(keys: string[]): string[] {
  const wanted = new Set(keys.map(fold));
  const taken = new Set<string>();
  return keys.map((own) => {
    let key = own;
    for (let n = 2; taken.has(fold(key)) || (key !== own && wanted.has(fold(key))); n++) key = `${own}_${n}`;
    taken.add(fold(key));
    return key;
  });
}

/** SQL takes names that differ only in letter case for the same. */
function fold(key: string): string {
  return key.toLowerCase();
}
