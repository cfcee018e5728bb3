import fc from "fast-check";

const oneOf = fc.constantFrom;
const joined = (parts, ...values) =>
  fc.tuple(...values).map((drawn) => parts.reduce((text, part, index) => text + drawn[index - 1] + part));
const optional = (arbitrary) => fc.oneof(fc.constant(""), arbitrary);

const name = oneOf("a", "b", "c", "item", "body", "side");
const slot = oneOf('"body"', '"side"', '"a"', "word");
const literal = oneOf("1", "0", "-2", "2.5", '"<i>"', '"b"', '""', '" "', "nil", "true", "false", "empty", "blank");
const path = oneOf(
  ...["word", "text", "list", "rows", "row", "markup", "big", "map", "person", "site", "missing", "list.size"],
  ...["list.first", "list[-1]", "list[a]", "rows[0].name", "row[word]", "[word]", "item.name", "item.tags", "a.size"],
  ...["map.key", "map.size", "person.name", "person.greet", "person.constructor", "markup.size", "missing.deep"],
  ...["forloop.index", "forloop.last", "forloop.rindex0", "forloop.parentloop.index", "forloop.name", "forloop"],
  ...["tablerowloop.col", "tablerowloop.first", "row.call", "row.drop.shown"],
);
const value = fc.oneof(name, name, path, path, literal, oneOf("(1..3)", "(a | default: 2)"));
const collection = fc.oneof(oneOf("list", "rows", "(1..3)", "map", "item.tags"), value);
const filter = fc.oneof(
  oneOf("upcase", "strip", "raw", "escape", "size", "first", "reverse", "newline_to_br", "sort", "json", "sum"),
  oneOf("truncate: 5", 'map: "name"', 'where: "id", 2', 'where_exp: "x", "x != item"', 'replace: "b", text'),
  joined`${oneOf("append", "prepend", "default", "plus", "join", "split", "push", "wrap")}: ${value}`,
);
const filtered = joined`${value}${optional(joined` | ${filter}`)}${optional(joined` | ${filter}`)}`;
const comparison = fc.oneof(
  value,
  joined`${value} ${oneOf("==", "==", "!=", "<", ">", "<=", ">=", "contains")} ${value}`,
);
const condition = joined`${oneOf("", "", "not ")}${comparison}${optional(joined` ${oneOf("and", "or")} ${comparison}`)}`;
const modifiers = oneOf("", "", " reversed", " limit: 2", " offset: 1", " limit: 1 offset: continue", " limit: a");
const attribute = optional(joined`, ${name}: ${value}`);

function leaves(files) {
  const file = files.length > 0 && oneOf(...files.map((known) => `"${known}"`));
  const binding = fc.oneof(attribute, joined` with ${value} as ${name}`, joined` for ${collection} as ${name}`);
  const partials = file ? [joined`{% render ${file}${binding} %}`, joined`{% include ${file}${attribute} %}`] : [];
  return fc.oneof(
    { weight: 3, arbitrary: oneOf("x", " ", "\n", "<p>", "&amp;", "`${1}\\", '"', "{% raw %}{{ a }}{% endraw %}") },
    { weight: 8, arbitrary: joined`{{ ${filtered} }}` },
    { weight: 2, arbitrary: joined`{% assign ${name} = ${filtered} %}` },
    joined`{% ${oneOf("increment", "decrement")} ${name} %}`,
    joined`{% cycle ${oneOf("", "a: ")}${value}, ${value} %}`,
    joined`{%- echo ${filtered} -%}`,
    joined`{% show ${filtered}${attribute}, flag %}`,
    joined`{% set "${name}", to: ${value} %}`,
    joined`{% if ${comparison} %}{% ${oneOf("break", "continue")} %}{% endif %}`,
    fc.constant("{% layout-super %}"),
    { weight: 1, arbitrary: oneOf("", "", "", "", "", "", "", "", "", "", "", "{{ person.broken }}") },
    ...partials,
  );
}

function blocks(inner, files) {
  const component = joined`{% layout-component ${slot} %}${inner}{% endlayout-component %}`;
  const overrides = joined`${component}${optional(component)}${optional(inner)}`;
  const file = files.length > 0 && oneOf(...files);
  const render = file && joined`{% layout-render "${file}"${attribute} %}${overrides}{% endlayout-render %}`;
  return fc.oneof(
    joined`{% if ${condition} %}${inner}{% elsif ${condition} %}${inner}{% else %}${inner}{% endif %}`,
    joined`{% unless ${condition} %}${inner}{% else %}${inner}{% endunless %}`,
    joined`{% case ${value} %}{% when ${value}, a %}${inner}{% when ${value} %}${inner}{% else %}${inner}{% endcase %}`,
    {
      weight: 3,
      arbitrary: joined`{% for ${name} in ${collection}${modifiers} %}${inner}{% else %}${inner}{% endfor %}`,
    },
    joined`{% tablerow item in ${collection}${oneOf("", " cols: 2", " limit: 2 offset: 1")} %}${inner}{% endtablerow %}`,
    joined`{% capture ${name} %}${inner}{% endcapture %}`,
    joined`{% box ${name}: ${value} %}${inner}{% endbox %}`,
    joined`{% twice %}${inner}{% endtwice %}`,
    joined`{% foreign %}${inner}{% endforeign %}`,
    { weight: 2, arbitrary: component },
    ...(render ? [{ weight: 4, arbitrary: render }] : []),
  );
}

/** Liquid source that may use the named files as partials and as layouts. */
export function template(files, depth = 3) {
  const node = depth === 0 ? leaves(files) : fc.oneof(leaves(files), blocks(template(files, depth - 1), files));
  return fc.array(node, { minLength: 1, maxLength: 3 }).map((nodes) => nodes.join(""));
}
