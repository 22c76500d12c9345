<?xml version="1.0" encoding="UTF-8"?>
<?xmlsift part="3" continues="2"?>
<shop><shelf n="a"><item>3</item></shelf></shop>
