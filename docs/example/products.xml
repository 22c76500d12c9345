<?xml version="1.0" encoding="UTF-8"?>
<shop xmlns:g="http://base.google.com/ns/1.0">
  <department name="Office">
    <item id="1"><title>Tape</title><g:price>2.50</g:price><tag>adhesive</tag><tag>sale</tag></item>
    <item id="2"><title>Stapler</title><g:price>on request</g:price></item>
    <item id="3"><title>Glue</title><g:price>1.20</g:price><g:brand>Example</g:brand></item>
  </department>
  <department name="Garden">
    <item id="4"><title>Twine</title><g:price>3.00</g:price><tag>sale</tag></item>
    <item id="5"><title>Trowel</title><g:price>8.75</g:price></item>
  </department>
</shop>
