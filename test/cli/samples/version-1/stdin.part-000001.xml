<?xml version="1.0" encoding="UTF-8"?>
<?xmlsift part="1" continues="0"?>
<shop><shelf n="a"><item>1</item></shelf></shop>
<?xmlsift next="2"?>
