// A selector that a CommonJS file made fits the functions that an ES module imports.
import { records } from "xmlsift";
import { xsd } from "xmlsift/xsd";
import { item } from "./portable.cjs";

export const checked = records("<i/>", xsd(item, "<schema/>"));
