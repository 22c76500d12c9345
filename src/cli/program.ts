// The commands, their flags and their help.
import { Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addReadFlags, repeated, wholeNumber } from "./flags.ts";

const INPUT = "a file, a URL, or - for standard input (the default)";
const RECORDS = "the records, such as item or /rss/channel/item";
const OUTPUT = ["-o, --output <file>", "write here, and replace the file only on success"] as const;
const JOBS = ["--jobs <n>", "worker threads (default: every core, for large files)"] as const;

const OVERVIEW = `
Examples:
  xmlsift inspect feed.xml
  xmlsift select item feed.xml -f title=title -f 'tags[]=category'
  xmlsift select row book.xlsx --entry xl/worksheets/sheet1.xml
  xmlsift check *.xml
  xmlsift select --help

Input is a file, a URL or standard input. Gzip is unpacked.
Exit status: 0 for success, 1 for bad input, 2 for wrong usage.
For diff: 0 for the same, 1 for different, 2 for trouble.`;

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
    "map.osm --code --record way",
  ])
    .argument("[input]", INPUT)
    .option("--code", "print a TypeScript program that reads the records")
    .option("--record <path>", "take this listed path, or name, as the record")
    .option(...OUTPUT)
    .action(async (input, flags) => (await import("./commands/inspect.ts")).inspect(input, flags));

  command("select", "Print records as NDJSON, JSON, CSV or XML", [
    "contact contacts.xml -f id=@id -f first=name/first",
    "node map.osm.gz -f id=@id -f 'tags[]=tag/@k' --format csv",
    "item https://example.com/feed.xml --limit 3",
    "link/@href page.xml",
  ])
    .argument("<path>", RECORDS)
    .argument("[input]", INPUT)
    .option("-f, --field <name=path>", "a field; name[]=path takes every match (repeatable)", repeated)
    .addOption(new Option("--format <format>", "of the output").choices(["ndjson", "json", "csv", "xml"]))
    .option("--limit <n>", "stop after this many records", wholeNumber(0))
    .option(...JOBS, wholeNumber(1))
    .option("--no-escape-formulas", "in CSV, put no ' before a cell that a spreadsheet would run")
    .option(...OUTPUT)
    .action(async (path, input, flags) => (await import("./commands/select.ts")).select(path, input, flags));

  command("check", "Check that documents are well-formed, in silence if so", [
    "feed.xml",
    "*.xml",
    "--lenient feed.xml",
    "--xsd camt.053.xsd --record Ntry statement.xml",
  ])
    .argument("[inputs...]", "files, URLs, or - for standard input (the default)")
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
