// The buttons `_add` and `_remove`, which edit a list of a form that is then only shown again.
import type { Message } from "../support/message.js";
import { keyOfName, rowsInForm } from "./bound-rows.js";
import type { Bound } from "./form.js";
import type { Params } from "./input.js";
import { tooFew, tooMany } from "./refusals.js";
import { blankRowOf } from "./starting-values.js";

export interface RowButton {
  /** The list's name on the page. */
  readonly list: string;
  /** The index of the row to remove. Undefined when one is to be added. */
  readonly removes: number | undefined;
}

export interface RowEdit {
  /** The row that a person would go on from, as the form now counts it. */
  readonly focus?: string;
  /** The limit that the edit would have broken. */
  readonly refusal?: { readonly field: string; readonly message: Message };
}

export interface PressedRowButton {
  /** The list that it was for. */
  readonly list: string;
  readonly focus: string | undefined;
  /** The names whose text is wrong, although the page does not say so. */
  readonly unconverted: readonly string[];
}

/** `_remove` also carries the tokens of kept files, and those never end in an index. */
export function rowButtonIn(params: Params, isOwnName: (name: string) => boolean): RowButton | undefined {
  const textsOf = (name: string): string[] =>
    params.has(name) && !isOwnName(name) ? (params.get(name) ?? []).filter((each) => typeof each === "string") : [];
  const [added] = textsOf("_add");
  if (added !== undefined) return { list: added, removes: undefined };
  for (const text of textsOf("_remove")) {
    const [, list, index] = /^(.+)\[(\d+)\]$/s.exec(text) ?? [];
    if (list !== undefined) return { list, removes: Number(index) };
  }
  return undefined;
}

/** Edits a form that was bound with `keepsBlankRows` and `editedList`. A button that names no row or list of the page changes nothing. */
export function pressRowButton(button: RowButton, { rows }: Bound, listLength: number): RowEdit {
  const key = keyOfName(button.list);
  const list = rows?.lists.find(({ name }) => keyOfName(rows.postedName(name)) === key);
  if (!rows || !list) return {};
  rows.track();
  const { name, values, field } = list;
  const { minLength = 0, maxLength = Infinity } = field.options;
  if (button.removes === undefined) {
    const most = Math.min(maxLength, listLength);
    if (values.length >= most) return { refusal: { field: name, message: tooMany(most) } };
    return { focus: `${name}[${values.push(blankRowOf(field.item)) - 1}]` };
  }
  const index = rowsInForm(list).findIndex(({ place }) => place === button.removes);
  if (index < 0) return {};
  if (values.length <= minLength) return { refusal: { field: name, message: tooFew(minLength) } };
  values.splice(index, 1);
  return { focus: `${name}[${Math.min(index, values.length - 1)}]` };
}
