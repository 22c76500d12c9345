// The process in which one contender does one job. The result goes to standard output as JSON.
import { timeTrial } from "./time.mjs";

const job = JSON.parse(process.argv[2]);
const { trial, ...suite } = await import(`../suites/${job.suite}.mjs`);
console.log(JSON.stringify(await (trial ? trial(job) : timeTrial(suite, job))));
