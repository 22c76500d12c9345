// Documents that both the server and the suite know.

export const CONTACTS = `<?xml version="1.0"?>
<contacts>
  <contact id="1"><name><first>Réception</first></name><address><zip>00000</zip></address></contact>
  <contact id="2"><name><first>R&amp;D</first></name><email>rd@example.com</email></contact>
</contacts>`;

/** Enough for 2 MB, well past the size at which the WebAssembly scanner starts. */
export const ROW_COUNT = 20_000;

export function largeDocument(): string {
  const rows = Array.from(
    { length: ROW_COUNT },
    (_, id) =>
      `<row id="${id}" é="a&#9;&quot;ü"><t>日本語 &lt;${id}&gt; &#x10348;𐍈 &amp;\r\n<![CDATA[<ß>]]></t></row>\r\n`,
  );
  return `<rows>${rows.join("")}</rows>`;
}

/** The values in a row of the large document. */
export function largeRow(id: number): { id: number; note: string; text: string } {
  return { id, note: 'a\t"ü', text: `日本語 <${id}> 𐍈𐍈 &\n<ß>` };
}
