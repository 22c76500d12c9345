import { distFile } from "../contenders/xmlsift.mjs";
import { repeat } from "../data/chunks.mjs";
import { sample } from "../data/corpus.mjs";
import { tempFile } from "../data/files.mjs";
import { figure, printTable } from "../harness/report.mjs";
import { chosen } from "../harness/rounds.mjs";
import { execute } from "../harness/runtime.mjs";

export const about = "validation against an XML Schema, at a tenth of the size and at all of it";
export const defaults = { mb: 200, rounds: 1 };

const texts = (names) => names.map((name) => `<element name="${name}" type="string"/>`).join("");
const holder = (name, children, attributes = "") =>
  `<element name="${name}" minOccurs="0" maxOccurs="unbounded">
    <complexType><sequence>${children}</sequence>${attributes}</complexType>
  </element>`;

const CONTACT = holder(
  "contact",
  holder("name", texts(["first", "last"])) +
    texts(["email"]) +
    holder("address", texts(["street", "city", "state", "zip"]), '<attribute name="type" type="NCName"/>') +
    texts(["notes"]),
  '<attribute name="id" type="hexBinary" use="required"/><attribute name="externalid" type="hexBinary"/>',
);
const SCHEMA = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="root"><complexType>
  <choice maxOccurs="unbounded">${CONTACT}${holder("site", texts(["url", "notes"]))}</choice>
</complexType></element></schema>`;

const contenders = {
  "xmlsift check": ({ command }) => [...command, distFile("cli"), "check", "--record", "contact|site", "--xsd"],
  "xmllint --stream": () => ["xmllint", "--stream", "--noout", "--schema"],
};

async function measure(command) {
  const { status, stderr } = await execute(["time", "-f", "%e %M", ...command]);
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  if (status !== 0) throw new Error(`${command[0]} failed:\n${stderr}`);
  return { seconds, peak: (kilobytes * 1024) / 1e6 };
}

export async function run(options) {
  const parts = sample("contacts");
  const schema = tempFile("schema", () => [SCHEMA]);
  const invalid = tempFile("invalid", () => [parts.head, parts.body, "<contact/>", parts.tail]);
  const rows = [];
  for (const contender of chosen(Object.keys(contenders), options.only)) {
    const command = [...contenders[contender](options.runtime), schema];
    if ((await execute([...command, invalid])).status === 0) throw new Error(`${contender} passed an invalid record`);
    for (const size of [options.mb / 10, options.mb]) {
      const { seconds, peak } = await measure([...command, tempFile(`valid-${size}`, () => repeat(parts, size))]);
      rows.push([contender, `${size}`, figure(size / seconds), figure(peak)]);
    }
  }
  printTable(["Contender"], ["MB", "MB/s", "Peak MB"], rows);
}
