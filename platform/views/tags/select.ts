import { itemOf } from "../../forms/formats.js";
import { bareName, valueAt } from "../../forms/names.js";
import { AwningError } from "../../support/errors.js";
import { escapeHtml, Html } from "../../support/html.js";
import type { Tag, TagCall } from "../extension.js";
import { unescaped } from "../text.js";
import { contentOf, formatOptionsOf, isNil, isSet, namesIn, passThrough, textOf } from "./attributes.js";
import { choiceText, control, ownAttributes } from "./inputs.js";
import { bundleText, type OpenSelect, openFormOf, pageStateOf } from "./open-form.js";

interface ListedOption {
  readonly item: unknown;
  readonly value: unknown;
  readonly label: string;
}

const OWN_OF_SELECT = ownAttributes();
const OWN_OF_OPTION = new Set(["value", "label", "selected", "formatType", "formatPattern"]);
const OWN_OF_LIST = new Set(
  "collection enum map value label group sort localizeLabels formatType formatPattern".split(" "),
);
const collators = new Map<string, Intl.Collator>();

export const select: Tag = {
  name: "select",
  body: true,
  render(call) {
    const open = openFormOf(call, "select");
    const [name, attributes] = open.inputName(call, "select");
    const field = open.declaration(name);
    open.markChoice(name, field, attributes);
    const chosen = new Set(open.sourceOf(name).chosen(name, unescaped(attributes.value)));
    const start = `<select${control(open, name, attributes, OWN_OF_SELECT)}>`;
    open.select = { form: open.form, name, chosen };
    const options = call.body?.().markup ?? "";
    open.select = undefined;
    return new Html(`${start}${options}</select>`);
  },
};

/** `label` is markup. `more` holds further attributes. */
function optionOf({ form, name, chosen }: OpenSelect, text: string, label: string, more = ""): string {
  return `<option value="${escapeHtml(form.seal(name, text))}"${chosen.has(text) ? " selected" : ""}${more}>${label}</option>`;
}

function openSelectOf(call: TagCall, tag: string): OpenSelect {
  const select = pageStateOf(call).form?.select;
  if (select) return select;
  const fix = "Put it between {% select %} and {% endselect %}.";
  throw new AwningError("AWN_BAD_TEMPLATE", `The ${tag} tag is outside a select.`, { fix });
}

export const option: Tag = {
  name: "option",
  body: "optional",
  render(call) {
    const { attributes, page } = call;
    const open = openSelectOf(call, "option");
    const caption = call.body?.() ?? attributes.label;
    const value = call.value ?? ("value" in attributes ? attributes.value : caption);
    const text = choiceText(open.form, open.name, value);
    const label = contentOf(caption ?? page.format(unescaped(value) ?? "", formatOptionsOf(attributes, false)));
    const isDefault = isSet(attributes.selected) && open.chosen.size === 0;
    return new Html(
      optionOf(open, text, label, (isDefault ? " selected" : "") + passThrough(attributes, OWN_OF_OPTION)),
    );
  },
};

export const optionsCollection: Tag = {
  name: "options-collection",
  render(call) {
    const select = openSelectOf(call, "options-collection");
    const entries = itemsOf(call.value ?? call.attributes.collection).map((item) => entryOf(call, select, item, item));
    return optionsOf(call, select, entries);
  },
};

export const optionsMap: Tag = {
  name: "options-map",
  render(call) {
    const select = openSelectOf(call, "options-map");
    const entries = pairsOf(call.value ?? call.attributes.map).map(([key, item]) => entryOf(call, select, item, key));
    return optionsOf(call, select, entries);
  },
};

export const optionsEnumeration: Tag = {
  name: "options-enumeration",
  render(call) {
    const select = openSelectOf(call, "options-enumeration");
    const entries = constantsOf(select, call.value ?? call.attributes.enum).map(([value, item]) => {
      const given = constantLabel(call.attributes.label, value, item);
      const label = isNil(given) ? select.form.optionLabel(select.name, value) : labelOf(call, select, value, given);
      return { item, value, label };
    });
    return optionsOf(call, select, entries);
  },
};

/** `label` is a property of each constant, or else a map from names to labels. Every constant has a `name`. */
function constantLabel(label: unknown, name: string, constant: unknown): unknown {
  const given = unescaped(label);
  if (typeof given === "object") return pairsOf(given).find(([key]) => key === name)?.[1];
  const own = typeof constant === "object" ? propertyOf(constant, given, undefined) : undefined;
  return own ?? (given === "name" || given === "value" ? name : undefined);
}

/** The name of each constant, with the object that holds its properties where it has one. */
function constantsOf({ form, name }: OpenSelect, given: unknown): [name: string, constant: unknown][] {
  const listed = unescaped(given);
  if (Array.isArray(listed) || listed instanceof Set) {
    return [...listed].flatMap((item: unknown): [string, unknown][] => {
      const key = typeof item === "object" ? (valueAt(item, "value") ?? valueAt(item, "name") ?? item) : item;
      return namesIn([key]).map((each) => [each, item]);
    });
  }
  if (listed && typeof listed === "object") {
    // A TypeScript enum of strings holds each value under another name.
    return pairsOf(listed).map(([key, item]) =>
      typeof item === "string" ? [item, { name: key }] : [String(key), item],
    );
  }
  // Stripes names the enum's class here, where the field has declared its values already.
  if (given instanceof Html) return namesIn(given).map((value) => [value, value]);
  const { values, choices } = itemOf(form.fieldAt(name)) ?? {};
  if (values) return values.map((value) => [value, choices?.find((choice) => choice.value === value) ?? value]);
  const fix = "Declare it with field.enum, or give the tag a list of values.";
  throw new AwningError("AWN_BAD_TEMPLATE", `options-enumeration has no values: "${name}" is not an enum.`, { fix });
}

function itemsOf(collection: unknown): unknown[] {
  if (isNil(collection)) return [];
  if (typeof collection === "object" && Symbol.iterator in collection) return [...(collection as Iterable<unknown>)];
  const fix = "Name a list, without quotes.";
  throw new AwningError("AWN_BAD_TEMPLATE", "options-collection was given something that is not a list.", { fix });
}

function pairsOf(map: unknown): [unknown, unknown][] {
  if (isNil(map)) return [];
  if (typeof map === "object") return map instanceof Map ? [...map] : Object.entries(map);
  const fix = "Name an object or a Map, without quotes.";
  throw new AwningError("AWN_BAD_TEMPLATE", "options-map was given something that is not a map.", { fix });
}

/** `key` is the option's value, unless the tag names a property for it. */
function entryOf(call: TagCall, select: OpenSelect, item: unknown, key: unknown): ListedOption {
  const value = propertyOf(item, call.attributes.value, key);
  return { item, value, label: labelOf(call, select, value, propertyOf(item, call.attributes.label, item)) };
}

function propertyOf(item: unknown, property: unknown, otherwise: unknown): unknown {
  const path = textOf(property);
  return path ? valueAt(item, path) : otherwise;
}

/** The bundle's text at `field.value`, else the label as it formats. */
function labelOf({ page, attributes }: TagCall, { form, name }: OpenSelect, value: unknown, label: unknown): string {
  const key = attributes.localizeLabels === false ? "" : `${bareName(name)}.${choiceText(form, name, value)}`;
  const localised = key ? bundleText(page, form, key) : undefined;
  if (localised !== undefined) return localised;
  const given = unescaped(label) ?? "";
  if (typeof given === "string") return given;
  const options = formatOptionsOf(attributes, false);
  // A year or an id must not gain a grouping mark.
  if (typeof given === "number" && Number.isInteger(given) && !options.type && !options.pattern) return String(given);
  return given === value ? form.format(name, given, options) : page.format(given, options);
}

function optionsOf({ attributes, page }: TagCall, select: OpenSelect, entries: ListedOption[]): Html {
  sort(entries, namesIn(attributes.sort), page.translator.locale);
  const more = passThrough(attributes, OWN_OF_LIST);
  let markup = "";
  let openGroup = "";
  for (const { item, value, label } of entries) {
    const group = textOf(propertyOf(item, attributes.group, "")) ?? "";
    if (group !== openGroup)
      markup += (openGroup && "</optgroup>") + (group && `<optgroup label="${escapeHtml(group)}">`);
    openGroup = group;
    markup += optionOf(select, choiceText(select.form, select.name, value), contentOf(label), more);
  }
  return new Html(markup + (openGroup && "</optgroup>"));
}

function sort(entries: ListedOption[], keys: readonly string[], locale: string): void {
  if (keys.length === 0) return;
  if (!collators.has(locale)) collators.set(locale, new Intl.Collator(locale, { numeric: true }));
  const collator = collators.get(locale) as Intl.Collator;
  const read = (entry: ListedOption, key: string): unknown =>
    key === "label" || key === "value" ? entry[key] : valueAt(entry.item, key);
  entries.sort((first, second) => {
    for (const key of keys) {
      const order = compare(read(first, key), read(second, key), collator);
      if (order !== 0) return order;
    }
    return 0;
  });
}

function compare(first: unknown, second: unknown, collator: Intl.Collator): number {
  if (isNil(first) || isNil(second)) return Number(isNil(first)) - Number(isNil(second));
  const isQuantity = typeof first === "number" || first instanceof Date;
  return isQuantity ? Number(first) - Number(second) : collator.compare(String(first), String(second));
}
