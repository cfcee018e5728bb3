import type { Field, Fields } from "../../forms/field.js";

// These are written the same way for a person and for a machine.
const ONE_NOTATION = new Set(["string", "text", "password", "boolean", "character", "email", "creditCard", "enum"]);

/** The declaration of one value: a list's item, or the field itself. */
export function itemOf(field: Field): Field {
  return field.type === "list" && field.item ? field.item : field;
}

export function dependsOnNotation(field: Field): boolean {
  return !ONE_NOTATION.has(itemOf(field).type);
}

/** Every field by its bare name, nested ones too. */
export function declaredFields(fields: Fields, prefix = ""): [name: string, field: Field][] {
  return Object.entries(fields).flatMap(([key, field]) => {
    const inner = field.fields ?? field.item?.fields;
    const own: [string, Field] = [prefix + key, field];
    return inner ? [own, ...declaredFields(inner, `${prefix}${key}.`)] : [own];
  });
}

export function declaredNames(fields: Fields): string[] {
  return declaredFields(fields).map(([name]) => name);
}
