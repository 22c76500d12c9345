// Each workload says the same record twice: as an xmlsift selector, and as the callbacks that a peer runs.
// contenders/peers.mjs describes the callbacks' `tools`.

export const contacts = {
  selector: ({ element, attr, text }) =>
    element("contact", {
      id: attr("id"),
      first: text("name/first"),
      last: text("name/last"),
      email: text("email"),
      addresses: element("address", {
        type: attr("type"),
        street: text("street"),
        city: text("city"),
        zip: text("zip"),
      }).many(),
      notes: text("notes"),
    }),
  callbacks(emit, { attributes, decode, capture, take }) {
    let contact = null;
    let address = null;
    return {
      open(name, tag) {
        switch (name) {
          case "contact":
            contact = { id: decode(attributes(tag).id), first: "", last: "", email: "", addresses: [], notes: "" };
            break;
          case "address":
            address = { type: decode(attributes(tag).type), street: "", city: "", zip: "" };
            contact.addresses.push(address);
            break;
          case "first":
          case "last":
          case "email":
          case "street":
          case "city":
          case "zip":
          case "notes":
            if (contact) capture();
        }
      },
      close(name) {
        if (!contact) return;
        if (name === "first") contact.first = take();
        else if (name === "last") contact.last = take();
        else if (name === "email") contact.email = take();
        else if (name === "street") address.street = take();
        else if (name === "city") address.city = take();
        else if (name === "zip") address.zip = take();
        else if (name === "notes") contact.notes = take();
        else if (name === "contact") {
          emit(contact);
          contact = null;
        }
      },
    };
  },
};

export const osm = {
  selector: ({ element, attr }) =>
    element("node", {
      id: attr("id").number(),
      lat: attr("lat").number(),
      lon: attr("lon").number(),
      tags: element("tag", { k: attr("k"), v: attr("v") }).many(),
    }),
  callbacks(emit, { attributes, decode }) {
    let node = null;
    return {
      open(name, tag) {
        if (name === "node") {
          const { id, lat, lon } = attributes(tag);
          node = { id: Number(id), lat: Number(lat), lon: Number(lon), tags: [] };
        } else if (node && name === "tag") {
          const { k, v } = attributes(tag);
          node.tags.push({ k: decode(k), v: decode(v) });
        }
      },
      close(name) {
        if (name !== "node") return;
        emit(node);
        node = null;
      },
    };
  },
};

export const wiki = {
  selector: ({ element, text }) =>
    element("page", { title: text("title"), id: text("id").number(), text: text("revision/text") }),
  callbacks(emit, { capture, take }) {
    let page = null;
    let inRevision = false;
    return {
      open(name) {
        if (name === "page") page = { title: "", id: 0, text: "" };
        else if (name === "revision") inRevision = true;
        else if (inRevision ? name === "text" : name === "title" || name === "id") capture();
      },
      close(name) {
        if (name === "page") emit(page);
        else if (name === "revision") inRevision = false;
        else if (name === "text") page.text = take();
        else if (name === "title") page.title = take();
        else if (name === "id" && !inRevision) page.id = Number(take());
      },
    };
  },
};
