import type { Field } from "../../forms/field.js";
import { escapeHtml, Html } from "../../support/html.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import type { Tag } from "../extension.js";
import { declaredFields, type PageForm } from "../page.js";
import { namesIn, passThrough, textOf } from "./attributes.js";
import { pageStateOf } from "./open-form.js";

const OWN = new Set(["var", "fields", "action", "includeType", "fqn"]);
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export const fieldMetadata: Tag = {
  name: "field-metadata",
  body: "optional",
  render(call) {
    const { attributes, page } = call;
    const action = textOf(attributes.action);
    const form = action ? page.formOf(action) : (pageStateOf(call).form?.form ?? page.form);
    const json = scriptJson(metadataOf(form, namesIn(attributes.fields)));
    const variable = textOf(call.value ?? attributes.var);
    const more = passThrough(attributes, OWN);
    if (!variable) return new Html(`<script type="application/json"${more}>${json}</script>`);
    if (!IDENTIFIER.test(variable)) {
      const fix = "Use letters, digits and underscores.";
      throw new AwningError("AWN_BAD_TEMPLATE", `"${variable}" cannot name a JavaScript variable.`, { fix });
    }
    const script = `var ${variable} = ${json};${call.body?.().markup ?? ""}`;
    return new Html(`<script nonce="${escapeHtml(page.nonce())}"${more}>${script}</script>`);
  },
};

function metadataOf(form: PageForm, wanted: readonly string[]): Record<string, unknown> {
  const declared = new Map(declaredFields(form.fields));
  const entries = (wanted.length > 0 ? wanted : [...declared.keys()]).map((name) => {
    const field = declared.get(name) ?? form.fieldAt(name);
    if (field) return [name, { label: form.label(name), ...rulesOf(field) }];
    const fix = didYouMean(name, declared.keys());
    throw new AwningError("AWN_UNKNOWN_FIELD", `"${name}" is not a field of ${form.scopes[0]}.`, { fix });
  });
  return Object.fromEntries(entries);
}

/** Defaults and expressions stay on the server. */
function rulesOf({ type, options, values, item }: Field): Record<string, unknown> {
  const { required = false, on, minLength, maxLength, min, max, mask, trim, maxSize, accept } = options;
  const pattern = mask instanceof RegExp ? mask.source : mask;
  const rules = { required, on, minLength, maxLength, min, max, mask: pattern, trim, maxSize, accept };
  return { type, ...rules, values, item: item && rulesOf(item) };
}

/** With no `<` in it, no text can end the script element or open a comment. */
function scriptJson(value: unknown): string {
  const json = JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? String(part) : part));
  return json.replaceAll("<", "\\u003c");
}
