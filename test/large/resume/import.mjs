// Imports a file into SQLite, and goes on from the stored checkpoint. Usage: node import.mjs FILE DATABASE
import { writeSync } from "node:fs";
import Database from "better-sqlite3";
import { attr, element, records, text } from "../../../dist/index.js";
import { openFile } from "../../../dist/node.js";

const [path, database] = process.argv.slice(2);
const db = new Database(database);
// The table has no key, so that a record which came twice would be there twice.
db.exec("CREATE TABLE IF NOT EXISTS items (id, shelf, name); CREATE TABLE IF NOT EXISTS progress (checkpoint)");
const insert = db.prepare("INSERT INTO items VALUES (:id, :shelf, :name)");
const save = db.prepare("INSERT OR REPLACE INTO progress (rowid, checkpoint) VALUES (1, ?)");
const from = JSON.parse(db.prepare("SELECT checkpoint FROM progress").pluck().get() ?? "null");

const item = element("item", { id: attr("id").int(), shelf: text("../title"), name: text("name") });
const store = db.transaction(({ items, checkpoint }) => {
  for (const row of items) insert.run(row);
  // The test kills this process when it reads the line, which is then most likely inside a transaction.
  writeSync(1, `${items.length}\n`);
  save.run(JSON.stringify(checkpoint));
});
for await (const batch of records(await openFile(path), item, { from }).batches(1000)) store(batch);
