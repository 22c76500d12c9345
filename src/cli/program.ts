// The commands, their flags and their help.
import { Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addReadFlags, repeated, wholeNumber } from "./flags.ts";
import { expectLongRun } from "./long-run.ts";

const INPUT = "a file, a URL, or - for standard input (the default)";
const RECORDS = "the records, such as item or /rss/channel/item";
const OUTPUT = ["-o, --output <file>", "write here, and replace the file only on success"] as const;
const INPUTS = "files, folders, quoted globs, URLs, or - for standard input (the default)";
const FIELD =
  "a field; name[]=path takes every match, and int(), number(), boolean(), date() or trim() around the path converts it (repeatable)";
const FORMATS = ["ndjson", "json", "csv", "tsv", "parquet"];

const OVERVIEW = `
Examples:
  xmlsift inspect feed.xml
  xmlsift convert feed.xml -o items.parquet
  xmlsift select item feed.xml -f title=title -f 'tags[]=category'
  xmlsift select row book.xlsx --entry xl/worksheets/sheet1.xml
  xmlsift check *.xml
  xmlsift select --help

Input is a file, a URL or standard input. Gzip, bzip2, xz, zstd and 7z are unpacked.
Exit status: 0 for success, 1 for bad input, 2 for wrong usage.
For diff: 0 for the same, 1 for different, 2 for trouble.`;

function addTableFlags(command: Command, formats: string[], usually: string): Command {
  return command
    .addOption(new Option("--format <format>", `of the output ${usually}`).choices(formats))
    .option("--source-field <name>", "add a field that names each row's input")
    .option("--bom", "start CSV or TSV with a byte-order mark, by which Excel knows UTF-8")
    .option("--no-escape-formulas", "in CSV and TSV, put no ' before a cell that a spreadsheet would run")
    .option("--jobs <n>", "the most threads to use (default: every core, for large inputs)", wholeNumber(1))
    .option(...OUTPUT)
    .hook("preAction", expectLongRun);
}

export function createProgram(): Command {
  const program = new Command("xmlsift")
    .description("Look into, check and take records from XML of any size.")
    .version(manifest.version)
    .addHelpText("after", OVERVIEW)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "xmlsift:")) })
    .showHelpAfterError("(add --help for usage and examples)")
    .exitOverride();
  const command = (name: string, description: string, examples: string[]): Command =>
    program
      .command(name)
      .description(description)
      .addHelpText("after", `\nExamples:${examples.map((example) => `\n  xmlsift ${name} ${example}`).join("")}`);

  command("inspect", "List the paths in a document, with counts and samples", [
    "feed.xml",
    "feed.xml --code -o read-feed.ts",
    "map.osm --code --typed --record way",
    "feed.xml --json",
  ])
    .argument("[input]", INPUT)
    .option("--code", "print a TypeScript program that reads the records")
    .option("--typed", "with --code, convert the numbers, booleans and dates")
    .addOption(new Option("--json", "print the paths and the likely record as JSON").conflicts("code"))
    .option("--record <path>", "take this listed path, or name, as the record")
    .option(...OUTPUT)
    .action(async (input, flags) => (await import("./commands/inspect.ts")).inspect(input, flags));

  const convert = command("convert", "Write all records as a table: Parquet, CSV, TSV, NDJSON or JSON", [
    "Posts.xml -o posts.parquet",
    "map.osm.gz --record way -o ways.csv",
    "reports/ --source-field file -o tests.ndjson",
  ])
    .argument("[inputs...]", INPUTS)
    .option("--record <path>", "take these elements as the rows, in place of the likely record")
    .option("--strings", "keep every value as text");
  addTableFlags(convert, FORMATS, "(default: by the output's extension, or ndjson)").action(async (inputs, flags) =>
    (await import("./commands/convert.ts")).convert(inputs, flags),
  );

  const select = command("select", "Print chosen fields as NDJSON, JSON, CSV, TSV, Parquet or XML", [
    "contact contacts.xml -f id=@id -f first=name/first",
    "'row[@Score > 10]' Posts.xml -f 'score=int(@Score)' -f title=@Title",
    "node map.osm.gz -f id=@id -f 'tags[]=tag/@k' --format csv",
    "item https://example.com/feed.xml --limit 3",
    "link/@href page.xml",
  ])
    .argument("<path>", RECORDS)
    .argument("[inputs...]", INPUTS)
    .option("-f, --field <name=path>", FIELD, repeated)
    .option("--limit <n>", "stop after this many records", wholeNumber(0));
  addTableFlags(select, [...FORMATS, "xml"], "(default: ndjson)").action(async (path, inputs, flags) => {
    await (await import("./jobs/workers.ts")).startAhead(inputs, flags);
    await (await import("./commands/select.ts")).select(path, inputs, flags);
  });

  command("check", "Check that documents are well-formed, in silence if so", [
    "feed.xml",
    "*.xml",
    "--lenient feed.xml",
    "--xsd camt.053.xsd --record Ntry statement.xml",
  ])
    .argument("[inputs...]", INPUTS)
    .option("--xsd <file>", "validate against this XML Schema too")
    .option("--record <path>", "with --xsd, validate only these elements, in flat memory")
    .action(async (inputs, flags) => (await import("./commands/check.ts")).check(inputs, flags));

  command("format", "Indent a document by two spaces", ["reply.xml | less", "reply.xml -o reply.xml"])
    .argument("[input]", INPUT)
    .option(...OUTPUT)
    .action(async (input, flags) => (await import("./commands/format.ts")).format(input, flags));

  command("split", "Cut a document into well-formed parts", ["page wiki.xml.gz -n 5000 -o parts"])
    .argument("<path>", RECORDS)
    .argument("[input]", INPUT)
    .option("-n, --records <n>", "records in each part", wholeNumber(1), 1000)
    .option("-o, --output <folder>", "where NAME.part-000001.xml and the rest go", ".")
    .option("--force", "replace all earlier parts of that NAME there")
    .action(async (path, input, flags) => (await import("./commands/split.ts")).split(path, input, flags));

  command("merge", "Join parts into one document", ["parts/wiki.part-*.xml -o wiki.xml", "--depth 2 a.rss b.rss"])
    .argument("<inputs...>", "the parts, in order")
    .option("--depth <n>", "for files that split did not make: the levels of elements that they share", wholeNumber(1))
    .option(...OUTPUT)
    .action(async (inputs, flags) => (await import("./commands/merge.ts")).merge(inputs, flags));

  command("diff", "List the records added, removed and changed", [
    "contact --key @id old.xml new.xml",
    "price --key @sku --key currency old.xml new.xml",
  ])
    .argument("<path>", RECORDS)
    .argument("<old>", "a file, a URL, or - for standard input")
    .argument("<new>", "the same")
    .requiredOption("-k, --key <path>", "what identifies a record (repeatable)", repeated)
    .option(...OUTPUT)
    .action(async (path, old, fresh, flags) => (await import("./commands/diff.ts")).diff(path, old, fresh, flags));

  program.commands.forEach(addReadFlags);
  return program;
}
