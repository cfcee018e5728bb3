import { Readable } from "node:stream";
import { Liquid } from "liquidjs";
import { Errors } from "#platform/forms/errors.js";
import { FieldTypes } from "#platform/forms/field-type.js";
import { UploadedFile } from "#platform/forms/input.js";
import { prepareForm } from "#platform/forms/prepare.js";
import { keyOf } from "#platform/support/message.js";
import * as choices from "../../dist/extensions/field-types/choices.js";
import * as dates from "../../dist/extensions/field-types/dates.js";
import * as files from "../../dist/extensions/field-types/file.js";
import * as numbers from "../../dist/extensions/field-types/numbers.js";
import * as texts from "../../dist/extensions/field-types/texts.js";

export { field } from "#platform/forms/declare.js";

const BUILT_IN = [choices, dates, files, numbers, texts].flatMap(Object.values);
const liquid = new Liquid();

/** A stand-in for a cipher, which ties a text to its field's name. */
export const sealed = (name, text) => `${name}~${Buffer.from(text).toString("base64url")}`;

function unseal(cipher, name) {
  return cipher.startsWith(`${name}~`) ? Buffer.from(cipher.slice(name.length + 1), "base64url").toString() : undefined;
}

function condition(source) {
  const template = liquid.parse(`{% if ${source} %}yes{% endif %}`);
  return (scope) => liquid.renderSync(template, scope) === "yes";
}

const asKind = (kind) => (extension) => ({ kind, name: extension.name, extension });

/** Prepares fields with the built-in types. */
export function prepare(fields, { listLength = 1000, converters = [], types = [] } = {}) {
  return prepareForm(fields, {
    types: new FieldTypes([
      ...converters.map(asKind("converter")),
      ...[...types, ...BUILT_IN].map(asKind("fieldType")),
    ]),
    limits: { depth: 8, listLength },
    condition,
    decrypt: unseal,
    placeOf: (name) => ({ file: `${name}.ts`, line: 7 }),
  });
}

/** Binds parameters, given as an object. `faults` has each error as its field and the last word of its key. */
export async function post(form, params, { json, shown, exact, ...options } = {}) {
  const errors = new Errors();
  const input = {
    params: new Map(Object.entries(params).map(([name, values]) => [name, [values].flat()])),
    json,
    shown: new Set(shown),
    exact: new Set(exact),
  };
  const usual = { locale: "en-US", timeZone: "UTC", services: {}, event: "save", validate: true };
  const bound = await form.bind(input, { ...usual, ...options, errors });
  return {
    ...bound,
    typed: Object.fromEntries(bound.typed),
    errors: errors.all,
    faults: errors.all.map(({ field, message }) => `${field} ${keyOf(message).split(".").at(-1)}`),
  };
}

export const bind = (fields, params, options) => post(prepare(fields, options), params, options);

export class Upload extends UploadedFile {
  constructor(name, type = "text/plain", size = 3) {
    super();
    Object.assign(this, { name, type, size });
  }

  stream() {
    return Readable.from([Buffer.alloc(this.size)]);
  }

  async delete() {}
}
