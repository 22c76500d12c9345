<?xml version="1.0" encoding="UTF-8"?>
<?xmlsift part="2" continues="2"?>
<shop><shelf n="a"><item>2</item></shelf></shop>
<?xmlsift next="3"?>
