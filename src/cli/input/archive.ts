// Finds the members of a zip or 7z archive that --entry names.
import { quote } from "../../common/errors.ts";
import { Problem } from "../problem.ts";
import { grouped } from "../terminal.ts";
import { packingOf } from "./files.ts";
import type { Member } from "./member.ts";
import { mayBeGlob } from "./names.ts";

const MOST_LISTED = 30;

/** An archive's members, by name. Of two with one name, the first counts. */
type Members = Map<string, Member>;

/** The members that a glob matched are read one after another, and their archive is listed only once for them all. */
let latest: { path: string; members: Members } | undefined;

/** The members of the archive in a regular file. */
export async function membersOf(path: string): Promise<Members> {
  if (latest?.path === path) return latest.members;
  const listed =
    packingOf(path) === "7z"
      ? await (await import("./seven-zip.ts")).sevenZipMembers(path)
      : await (await import("./zip.ts")).zipMembers(path);
  const members: Members = new Map();
  for (const member of listed) if (!members.has(member.name)) members.set(member.name, member);
  latest = { path, members };
  return members;
}

/** `entry` itself if a member has that name, as `[Content_Types].xml` needs, or else the names that it matches. */
export async function matchingNames(members: Members, entry: string): Promise<string[]> {
  if (members.has(entry)) return [entry];
  if (!mayBeGlob(entry)) return [];
  const matches = (await import("picomatch")).default(entry);
  return [...members.keys()].filter((name) => matches(name)).sort();
}

/** The one member that `entry` stands for. Without an `entry`, the archive must have only one. */
export async function oneMember(path: string, entry: string | undefined, where: string): Promise<Member> {
  const members = await membersOf(path);
  const names = entry === undefined ? [...members.keys()] : await matchingNames(members, entry);
  if (names.length === 1) return members.get(names[0]) as Member;
  const count = grouped(names.length);
  if (entry === undefined) {
    throw new Problem(`The archive has ${count} members. Name one with --entry`, { where, lines: listing(names) });
  }
  if (names.length === 0) {
    const lines = listing([...members.keys()], entry);
    throw new Problem(`The archive has no member ${quote(entry)}. It holds:`, { where, lines });
  }
  const message = `This command reads one member, and ${quote(entry)} matches ${count}:`;
  throw new Problem(message, { where, lines: listing(names) });
}

/** Members' names as lines for a message, with those first that hold `wanted`. */
export function listing(names: string[], wanted = ".xml"): string[] {
  const rank = (name: string): number => (name.toLowerCase().includes(wanted.toLowerCase()) ? 0 : 1);
  const lines = names.toSorted((a, b) => rank(a) - rank(b)).map((name) => `  ${name}`);
  const more = lines.length - MOST_LISTED;
  return more > 0 ? [...lines.slice(0, MOST_LISTED), `  and ${more} more`] : lines;
}
