<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE library [<!ENTITY publisher "éd. Gallimard">]>
<library xmlns:b="urn:books">
  <owner since="1999">Bibliothèque <![CDATA[<municipale>]]></owner>
  <shelf name="Romans" open="yes">
    <label>A</label>
    <label>B</label>
    <box>Box 1</box>
    <b:book>Un</b:book>
    <b:book>Deux, &publisher;</b:book>
    <box>Box 2</box>
  </shelf>
</library>
