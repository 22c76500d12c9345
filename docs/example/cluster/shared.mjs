// What the planner and the workers must agree on.
import { attr, element, text } from "xmlsift";

export const QUEUE = "xml-parts";
export const connection = { url: process.env.REDIS_URL ?? "redis://127.0.0.1:6379" };

/** Put your own selector here. */
export const record = element("contact", {
  id: attr("id").int(),
  first: text("name/first"),
  email: text("email").optional(),
});

/** A file on a server that answers range requests, as nginx and S3 do. */
export function httpFile(url, size) {
  return { size, slice: (start, end) => fetch(url, { headers: { Range: `bytes=${start}-${end - 1}` } }) };
}
