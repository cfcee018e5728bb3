import { parseName } from "../forms/names.js";
import { isButton, isMultiple, type ControlChoice, type Control } from "./controls.js";
import { isFile, isRecord, type InputValues } from "./entries.js";
import { missingError } from "./markup.js";

/** The controls that a name stands for. `a.b` and `a[b]` are one name. */
export function controlsNamed(controls: readonly Control[], name: string): Control[] {
  const keysOf = (text: string): string =>
    parseName(text)
      ?.map(({ key }) => key)
      .join("\0") ?? text;
  const wanted = keysOf(name);
  const named = controls.filter((control) => !isButton(control) && keysOf(control.name) === wanted);
  // A hidden input beside a visible one of its name is the page's business.
  const visible = named.filter(({ type }) => type !== "hidden");
  return visible.length > 0 ? visible : named;
}

/** The text of each box for this value, if the field of this name has several. */
type PartsOf = (name: string, value: unknown) => InputValues | undefined;

/** Puts `values` into a form's controls, and gives the names for which it has none. */
export function fill(controls: readonly Control[], values: InputValues, partsOf?: PartsOf): string[] {
  return Object.entries(values).flatMap(([name, value]) => fillName(controls, name, value, partsOf));
}

function fillName(controls: readonly Control[], name: string, value: unknown, partsOf?: PartsOf): string[] {
  if (value === undefined) return [];
  const group = controlsNamed(controls, name);
  const items: unknown[] = Array.isArray(value) ? value : value === null ? [] : [value];
  if (group.length > 0 && (group[0]!.type === "file" || !items.some(isRecord))) {
    fillGroup(group, name, items);
    return [];
  }
  const parts = isRecord(value) ? undefined : partsOf?.(name, value);
  if (parts) return fillName(controls, name, parts);
  if (Array.isArray(value))
    return value.flatMap((item, index) => fillName(controls, `${name}[${index}]`, item, partsOf));
  if (!isRecord(value)) return [name];
  const memberName = (key: string): string => (/[.[\]]/.test(key) ? `${name}['${key}']` : `${name}.${key}`);
  return Object.entries(value).flatMap(([key, item]) => fillName(controls, memberName(key), item, partsOf));
}

function fillGroup(all: readonly Control[], name: string, items: readonly unknown[]): void {
  const group = all.filter(({ disabled }) => !disabled);
  const [first] = group;
  if (first === undefined) throw new Error(`The input "${name}" is disabled.`);
  const room = group.some(isMultiple) ? Infinity : first.type === "radio" ? 1 : group.length;
  if (items.length > room) throw new Error(`The form has room for ${room} of the ${items.length} values of "${name}".`);

  if (first.type === "file") attach(group, name, items);
  else if (first.choices && (first.type !== "select" || group.length === 1)) choose(group, name, items);
  else group.forEach((control, index) => enter(control, name, items.slice(index, index + 1)));
}

function enter(control: Control, name: string, item: readonly unknown[]): void {
  if (control.choices) return choose([control], name, item);
  const text = String(item[0] ?? "");
  control.text = ["textarea", "hidden"].includes(control.type) ? text : text.replace(/[\r\n]/g, "");
}

function attach(group: readonly Control[], name: string, items: readonly unknown[]): void {
  if (!items.every(isFile)) throw new Error(`The file input "${name}" takes { name, type, content }.`);
  const waiting = [...items];
  for (const control of group) control.files = waiting.splice(0, isMultiple(control) ? Infinity : 1);
}

function choose(group: readonly Control[], name: string, items: readonly unknown[]): void {
  const choices = group.flatMap((control) => control.choices ?? []).filter(({ disabled }) => !disabled);
  const isLoneBox = choices.length === 1 && group[0]!.type === "checkbox";
  const chosen = items.map((item) => {
    if (isLoneBox && typeof item === "boolean") return item ? choices[0] : undefined;
    return choiceFor(choices, name, String(item));
  });
  if (items.length === 0 && !isMultiple(group[0]!)) chosen.push(choices.find(({ value }) => value === ""));
  for (const choice of choices) choice.chosen = chosen.includes(choice);
}

function choiceFor(choices: readonly ControlChoice[], name: string, wanted: string): ControlChoice | undefined {
  const choice = choices.find(({ value }) => value === wanted) ?? choices.find(({ label }) => label === wanted);
  if (choice || wanted === "") return choice;
  throw missingError(
    `The input "${name}" has no choice`,
    wanted,
    choices.map(({ value }) => value),
  );
}
