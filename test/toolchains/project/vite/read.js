import { attr, element, records } from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { xpath } from "xmlsift/xpath";
import { xsd } from "xmlsift/xsd";

const schema = `<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <element name="i"><complexType><attribute name="id" type="int"/></complexType></element>
</schema>`;
const selector = xsd(element("i", { id: attr("id"), next: xpath("@id || '!'") }), schema);

export async function read() {
  const errors = [];
  const options = { parser: lenient(), onRecordError: ({ code }) => void errors.push(code) };
  const found = await records("<r><i id=1 /><i id='x'/></r>", selector, options).toArray();
  return JSON.stringify({ found, errors });
}
