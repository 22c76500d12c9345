// Lists and streams the members of a 7z archive, through the system's 7-Zip.
import { resolve } from "node:path";
import { text } from "node:stream/consumers";
import type { Member } from "./member.ts";
import { runTool } from "./tools.ts";

/** Names are taken as they are, and printed as UTF-8. A wrong password makes 7-Zip fail where it would ask for one. */
const SWITCHES = ["-t7z", "-spd", "-sccUTF-8", "-p-"];

export async function sevenZipMembers(path: string): Promise<Member[]> {
  const archive = resolve(path);
  const listing = await text(runTool("7z", ["l", "-slt", "-ba", ...SWITCHES, "--", archive]));
  return listing.split(/\r?\n\r?\n/).flatMap((block) => {
    const name = /^Path = ([^\r\n]*)/.exec(block)?.[1];
    if (name === undefined || /^(Attributes = [A-Z]*D|Folder = \+)/m.test(block)) return [];
    const size = Number(/^Size = (\d+)/m.exec(block)?.[1] ?? 0);
    return { name, size, chunks: () => runTool("7z", ["x", "-so", ...SWITCHES, `-i!${name}`, "--", archive]) };
  });
}
