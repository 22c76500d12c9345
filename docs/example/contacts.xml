<?xml version="1.0" encoding="UTF-8"?>
<contacts>
  <contact id="1">
    <name><first>Sales</first><last>Example Tools &amp; Co.</last></name>
    <email>sales@example.com</email>
    <address type="work"><city>Springfield</city><zip>00000</zip></address>
    <address><city>Lakeside</city><zip>00120</zip></address>
  </contact>
  <contact id="2">
    <name><first>Réception</first><last>Café Exemple</last></name>
    <address type="work"><city>Villeneuve</city><zip>04180</zip></address>
    <notes><![CDATA[Closed on <b>Mondays</b>]]></notes>
  </contact>
  <contact id="3">
    <name><first>Support</first><last>Placeholder Freight</last></name>
    <email>support@example.org</email>
  </contact>
</contacts>
