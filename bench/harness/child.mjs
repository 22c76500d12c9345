// The process in which one contender does one job. Results go to standard output, as a line of JSON each.
import { createInterface } from "node:readline";
import { prepare } from "./time.mjs";

const job = JSON.parse(process.argv[2]);
const suite = await import(`../suites/${job.suite}.mjs`);
const reply = (result) => console.log(JSON.stringify(result));

if (suite.trial) reply(await suite.trial(job));
else {
  // Each line of input is "turn" or "finish". Between them the process stays idle, and keeps its compiled code.
  const contender = await prepare(suite, job);
  reply("ready");
  for await (const request of createInterface({ input: process.stdin })) reply(await contender[request]());
}
