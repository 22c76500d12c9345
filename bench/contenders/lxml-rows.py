"""Prints what `xmlsift select` does, for plain paths: lxml-rows.py FILE RECORD name=a/b 'list[]=c/@d' …"""
import json
import sys

from lxml import etree


def any_namespace(name):
    return "{*}" + name.split(":")[-1]


def reader(path, prefixes):
    elements, _, attribute = path.partition("@")
    steps = [step.rpartition(":") for step in elements.split("/") if step]
    names = ["{%s}%s" % (prefixes.get(prefix or None, ""), name) for prefix, _, name in steps]

    def read(record):
        found = [record]
        for name in names:
            found = [child for parent in found for child in parent.iterchildren(name)]
        if attribute:
            return [value for element in found if (value := element.get(attribute)) is not None]
        return [element.text or "" for element in found]

    return read


file, record_name, *specs = sys.argv[1:]
encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
sys.stdout.reconfigure(encoding="utf-8")
fields = None
for _, record in etree.iterparse(file, tag=any_namespace(record_name), huge_tree=True):
    if fields is None:
        pairs = [spec.split("=", 1) for spec in specs]
        fields = [(key.removesuffix("[]"), key.endswith("[]"), reader(path, record.nsmap)) for key, path in pairs]
    row = {key: read(record) if many else next(iter(read(record)), None) for key, many, read in fields}
    sys.stdout.write(encode(row) + "\n")
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
