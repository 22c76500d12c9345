// The workloads that take a few short fields from large records, in the form of generated.mjs.

export const revisions = {
  selector: ({ element, text }) =>
    element("page", { title: text("title"), id: text("id").number(), changed: text("revision/timestamp") }),
  callbacks(emit, { capture, take }) {
    let page = null;
    return {
      open(name) {
        if (name === "page") page = { title: "", id: 0, changed: "" };
        // A page's own id comes before those of its revision and its contributor.
        else if (name === "title" || name === "timestamp" || (name === "id" && page.id === 0)) capture();
      },
      close(name) {
        if (name === "page") emit(page);
        else if (name === "title") page.title = take();
        else if (name === "timestamp") page.changed = take();
        else if (name === "id" && page.id === 0) page.id = Number(take());
      },
    };
  },
};

/** Takes two children's text from each record. They must come before any deeper element of the same name. */
const twoFields = (tag, firstTag, secondTag) => ({
  selector: ({ element, text }) => element(tag, { first: text(firstTag), second: text(secondTag) }),
  callbacks(emit, { capture, take }) {
    let record = null;
    return {
      open(name) {
        if (name === tag) record = { first: null, second: null };
        else if (name === firstTag ? record?.first === null : name === secondTag && record?.second === null) capture();
      },
      close(name) {
        if (!record) return;
        if (name === firstTag) record.first ??= take();
        else if (name === secondTag) record.second ??= take();
        else if (name === tag) {
          emit(record);
          record = null;
        }
      },
    };
  },
});

export const headlines = twoFields("item", "title", "link");
export const operators = twoFields("lt7:service", "lt4:serviceID", "lt4:operator");
export const policies = twoFields("q2:Policy", "q2:Name", "q2:State");
