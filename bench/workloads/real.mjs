// The workloads that only real files have, in the form of generated.mjs.

export const gpx = {
  selector: ({ element, attr, text }) =>
    element("trkpt", {
      lat: attr("lat").number(),
      lon: attr("lon").number(),
      ele: text("ele").number().default(0),
      time: text("time").default(""),
    }),
  callbacks(emit, { attributes, capture, take }) {
    let point = null;
    return {
      open(name, tag) {
        if (name === "trkpt") {
          const { lat, lon } = attributes(tag);
          point = { lat: Number(lat), lon: Number(lon), ele: 0, time: "" };
        } else if (point && (name === "ele" || name === "time")) capture();
      },
      close(name) {
        if (!point) return;
        if (name === "ele") point.ele = Number(take());
        else if (name === "time") point.time = take();
        else if (name === "trkpt") {
          emit(point);
          point = null;
        }
      },
    };
  },
};

export const sheet = {
  selector: ({ element, attr, text }) =>
    element("row", {
      row: attr("r").number(),
      cells: element("c", { at: attr("r"), type: attr("t").default("n"), value: text("v").default("") }).many(),
    }),
  callbacks(emit, { attributes, decode, capture, take }) {
    let row = null;
    let cell = null;
    return {
      open(name, tag) {
        if (name === "v") capture();
        else if (name === "c") {
          const { r, t = "n" } = attributes(tag);
          cell = { at: decode(r), type: decode(t), value: "" };
          row.cells.push(cell);
        } else if (name === "row") row = { row: Number(attributes(tag).r), cells: [] };
      },
      close(name) {
        if (name === "v") cell.value = take();
        else if (name === "row") emit(row);
      },
    };
  },
};

export const wordpress = {
  selector: ({ element, text }) =>
    element("item", {
      title: text("title"),
      id: text("wp:post_id").number(),
      content: text("content:encoded"),
      categories: text("category").many(),
    }),
  callbacks(emit, { capture, take }) {
    let item = null;
    return {
      open(name) {
        if (name === "item") item = { title: "", id: 0, content: "", categories: [] };
        else if (!item) return;
        else if (name === "title" || name === "wp:post_id" || name === "content:encoded" || name === "category")
          capture();
      },
      close(name) {
        if (!item) return;
        if (name === "title") item.title = take();
        else if (name === "wp:post_id") item.id = Number(take());
        else if (name === "content:encoded") item.content = take();
        else if (name === "category") item.categories.push(take());
        else if (name === "item") {
          emit(item);
          item = null;
        }
      },
    };
  },
};

export const soap = {
  selector: ({ element, text }) =>
    element("lt7:service", {
      id: text("lt4:serviceID"),
      operator: text("lt4:operator"),
      stops: element(".//lt7:callingPoint", { name: text("lt7:locationName"), time: text("lt7:st") }).many(),
    }),
  callbacks(emit, { capture, take }) {
    let service = null;
    let stop = null;
    return {
      open(name) {
        switch (name) {
          case "lt7:service":
            service = { id: "", operator: "", stops: [] };
            break;
          case "lt7:callingPoint":
            stop = { name: "", time: "" };
            service.stops.push(stop);
            break;
          case "lt4:serviceID":
          case "lt4:operator":
          case "lt7:locationName":
          case "lt7:st":
            capture();
        }
      },
      close(name) {
        if (name === "lt7:locationName") stop.name = take();
        else if (name === "lt7:st") stop.time = take();
        else if (name === "lt4:serviceID") service.id = take();
        else if (name === "lt4:operator") service.operator = take();
        else if (name === "lt7:service") emit(service);
      },
    };
  },
};

export const atom = {
  selector: ({ element, text }) =>
    element("entry", {
      title: text("title"),
      author: text("author/name"),
      content: text("content"),
    }),
  callbacks(emit, { capture, take }) {
    let entry = null;
    return {
      open(name) {
        if (name === "entry") entry = { title: "", author: "", content: "" };
        else if (entry && (name === "title" || name === "name" || name === "content")) capture();
      },
      close(name) {
        if (!entry) return;
        if (name === "title") entry.title = take();
        else if (name === "name") entry.author = take();
        else if (name === "content") entry.content = take();
        else if (name === "entry") {
          emit(entry);
          entry = null;
        }
      },
    };
  },
};
