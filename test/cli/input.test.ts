import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CONTACTS, Folder, lines, resultOf, run, serve, success, useCommand, zipOf } from "./support.ts";

useCommand();

const IDS = "select contact/@id";
const ALL = success('"1"\n"2"\n"3"\n');

describe("files", () => {
  test("are read plain or gzipped, whatever their names, and - is standard input", async () => {
    const folder = new Folder({ "a.xml": CONTACTS, "b.xml": gzipSync(CONTACTS) });
    expect(await folder.run(`${IDS} a.xml`)).toEqual(ALL);
    expect(await folder.run(`${IDS} b.xml`)).toEqual(ALL);
    expect(await folder.run(`${IDS} -`, gzipSync(CONTACTS))).toEqual(ALL);
  });

  test("of several buffers are read whole and in order", async () => {
    const values = Array.from({ length: 3000 }, (_, n) => `${n}é`.repeat(200));
    const folder = new Folder({ "a.xml": `<r>${values.map((value) => `<i>${value}</i>`).join("")}</r>` });
    expect(lines((await folder.run("select i a.xml")).out)).toEqual(values.map((value) => `"${value}"`));
  });

  test("that cannot be read are named", async () => {
    const err = "a.xml: Cannot read it: no such file or directory\n";
    expect(await run(`${IDS} a.xml`)).toEqual({ status: 1, out: "", err });
  });

  test("show a bad record's start tag, though the parser is far past it", async () => {
    const xml = `<r>\n日本<i>${"<a/>".repeat(50_000)}<n>x</n></i></r>`;
    const { err } = await new Folder({ a: Buffer.from(`\ufeff${xml}`, "utf16le") }).run("select i a -f n=int(n)");
    expect(lines(err).slice(1)).toEqual([`  2 | 日本<i>${"<a/>".repeat(14)}<…`, "    |     ^"]);
  });

  test("in a packing that is not read get the tool to use", async () => {
    const tar = `${"a.xml".padEnd(257, "\0")}ustar\x0000`.padEnd(1024, "\0");
    expect(await run("check", tar)).toMatchObject({ status: 1, err: expect.stringContaining("tar -x") });
  });
});

describe("a URL", () => {
  test("is fetched and unpacked", async () => {
    expect(await run(`${IDS} ${await serve((_, response) => response.end(gzipSync(CONTACTS)))}/a.gz`)).toEqual(ALL);
  });

  test("is decoded by the response's charset", async () => {
    const url = await serve((_, response) => {
      response.setHeader("content-type", "text/xml; charset=iso-8859-1").end(Buffer.from("<i>é</i>", "latin1"));
    });
    expect(await run(`select i ${url}`)).toEqual(success('"é"\n'));
  });

  test("sends its login, and is named without its secrets", async () => {
    let login: string | undefined;
    const url = await serve((request, response) => {
      login = request.headers.authorization;
      response.writeHead(404).end("<error/>");
    });
    const err = `${url}/a: The server answered 404 Not Found\n`;
    expect(await run(`check ${url.replace("//", "//me:100%@")}/a?token=x`)).toEqual({ status: 1, out: "", err });
    expect(login).toBe(`Basic ${btoa("me:100%")}`);
  });

  test("that never ends is left at --limit", async () => {
    const url = await serve((_, response) => response.write("<r><i>1</i><i>2</i>"));
    expect(await run(`select i ${url} --limit 2`)).toEqual(success('"1"\n"2"\n'));
  });

  test("whose connection drops is an error after the records", async () => {
    let drop = () => {};
    const url = await serve((_, response) => {
      drop = () => response.destroy();
      response.write("<r><i>1</i><i>2");
    });
    const child = new Folder().start(`select i ${url}`);
    const result = resultOf(child);
    child.stdout.once("data", () => drop());
    expect(await result).toEqual({ status: 1, out: '"1"\n', err: expect.stringContaining("Cannot read it") });
  });
});

describe("--entry", () => {
  const members = { "other.xml": "<r/>", "in/book.xml": CONTACTS };

  test("reads a member from a file, standard input or a URL", async () => {
    const zip = await zipOf(members);
    const folder = new Folder({ "a.zip": zip });
    for (const input of ["a.zip", "-", await serve((_, response) => response.end(zip))]) {
      expect(await folder.run(`${IDS} ${input} --entry in/book.xml`, zip)).toEqual(ALL);
    }
    expect(folder.leftovers()).toEqual([]);
  });

  test.each(["", "--entry book.xml"])("lists the members after %j", async (flag) => {
    const { status, err } = await new Folder({ "a.zip": await zipOf(members) }).run(`check a.zip ${flag}`);
    expect(status).toBe(1);
    expect(lines(err).slice(1).sort()).toEqual(["  in/book.xml", "  other.xml"]);
  });

  test("fails on a damaged member that is still well-formed", async () => {
    const zip = Buffer.from(await zipOf(members, 0));
    zip.write("Fiendss", zip.indexOf("Friends"));
    expect(await run("check --entry in/book.xml", zip)).toMatchObject({ status: 1 });
  });
});

describe("flags reach the library", () => {
  test.each([
    ["--lenient", "<i>a & b</i>", '"a & b"\n'],
    ["--encoding windows-1252", Buffer.from("<i>\x80</i>", "latin1"), '"€"\n'],
    ["--dtd a.dtd", "<i>&e;</i>", '"é"\n'],
    ["--documents multiple", "<i>1</i><i>2</i>", '"1"\n"2"\n'],
  ])("%s, which the error without it names", async (flag, xml, out) => {
    const folder = new Folder({ "a.dtd": Buffer.from('<?xml encoding="ISO-8859-1"?><!ENTITY e "é">', "latin1") });
    const err = expect.stringContaining(flag.split(" ")[0]);
    expect(await folder.run("select i", xml)).toMatchObject({ status: 1, err });
    expect(await folder.run(`select i ${flag}`, xml)).toMatchObject({ status: 0, out });
  });

  test("--ns", async () => {
    expect(await run("select q:note --ns z=urn:z --ns q=urn:x", CONTACTS)).toEqual(success('"late"\n'));
  });

  test.each([
    ["--max-depth 1", "<i><b/></i>"],
    ["--max-attributes 1", '<i a="" b=""/>'],
    ["--max-token-bytes 1K", `<i a="${"x".repeat(2000)}"/>`],
    ["--max-record-bytes 1k", `<i>${"x".repeat(2000)}</i>`],
    ["--max-entity-depth 1", '<!DOCTYPE i [<!ENTITY a "x"><!ENTITY b "&a;">]><i>&b;</i>'],
  ])("%s", async (flag, xml) => {
    const err = expect.stringContaining(flag.split(" ")[0]);
    expect(await run(`select i ${flag}`, xml)).toEqual({ status: 1, out: "", err });
  });
});
