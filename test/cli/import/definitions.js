// Short ways to write an XGov definition.
export const question = (type, name, more = {}) => ({
  type,
  name,
  title: `The ${name}`,
  options: {},
  schema: {},
  ...more,
});

export const html = (content, more = {}) => ({ type: "Html", name: "html", content, options: {}, ...more });

/** Each link is a path, or a path and a condition. */
export const page = (path, components, ...links) => ({
  path,
  title: `Page ${path.slice(1)}`,
  components,
  next: links.map((link) => (typeof link === "string" ? { path: link } : { path: link[0], condition: link[1] })),
});

export const list = (name, ...items) => ({
  name,
  type: "string",
  items: items.map((item) => (typeof item === "string" ? { text: item, value: item } : item)),
});

export const test = (field, operator, value, coordinator) => ({
  field: { name: field },
  operator,
  value: typeof value === "object" ? value : { type: "Value", value: String(value) },
  coordinator,
});

export const condition = (name, ...conditions) => ({ name, value: { name, conditions } });

export const form = (pages, more = {}) => ({
  name: "Borrow a tool",
  startPage: pages[0].path,
  pages: [...pages, { path: "/summary", title: "Check your answers", controller: "./pages/summary.js" }],
  lists: [],
  sections: [],
  conditions: [],
  ...more,
});
