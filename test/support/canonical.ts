import type { XmlEvent } from "xmlsift";

const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (char) => NAMED[char] ?? `&#${char.charCodeAt(0)};`);
}

/** The canonical form of the W3C test suite: elements, text and instructions, each in one spelling. */
export function canonical(events: Iterable<XmlEvent>): string {
  let form = "";
  for (const event of events) {
    if (event.type === "open") {
      const sorted = event.attributes.toSorted((a, b) => (a.name < b.name ? -1 : 1));
      form += `<${event.name}${sorted.map(({ name, value }) => ` ${name}="${escaped(value)}"`).join("")}>`;
    } else if (event.type === "close") form += `</${event.name}>`;
    else if (event.type === "text" || event.type === "cdata") form += escaped(event.text);
    else if (event.type === "instruction") form += `<?${event.target} ${event.text}?>`;
  }
  return form;
}
