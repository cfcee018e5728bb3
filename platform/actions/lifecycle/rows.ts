// What a request does to the rows of its form before any page is rendered.
import { Errors, type FormError } from "../../forms/errors.js";
import type { BindOptions, Bound, PreparedForm } from "../../forms/form.js";
import { itemOf } from "../../forms/formats.js";
import { type PressedRowButton, pressRowButton, type RowButton, rowButtonIn } from "../../forms/row-buttons.js";
import type { Invocation } from "./invocation.js";

/** The usual names of a parameter that says which row a handler is to remove or move. */
const INDEX_NAME = /^(i|at|row|line|position|index|idx)$|[a-z_](Index|Row)$/;
const WHOLE_NUMBER = /^\d{1,6}$/;

/** The `add-row` or `remove-row` button that sent the request. An application's own field or event of that name wins. */
export function rowButtonOf(invocation: Invocation): RowButton | undefined {
  const { input, action, root } = invocation;
  if (invocation !== root || (action.dynamicForm && input.isSafe && !invocation.isHeld)) return undefined;
  return rowButtonIn(input.params, (name) => action.events.has(name) || action.form.fieldAt(name) !== undefined);
}

/** How the rows are bound. An index from the page counts the blank rows, so whatever acts on one must have them. */
export function rowOptionsOf(invocation: Invocation): Partial<BindOptions> {
  const button = rowButtonOf(invocation);
  if (button) return { keepsBlankRows: true, editedList: button.list, guards: () => true };
  return invocation.event?.validate === false && pageIndexesOf(invocation, true).size > 0
    ? { keepsBlankRows: true }
    : {};
}

/** Lets typed text and errors follow their rows through whatever the application now does to the lists. */
export function followRows(invocation: Invocation, { rows }: Bound): void {
  if (!rows) return;
  const indexes = pageIndexesOf(invocation, invocation.event?.validate !== false);
  rows.track(indexes.size > 0 ? (index) => indexes.has(index) : undefined);
  Errors.observe(invocation.errors, (error) => {
    invocation.lateErrors.set(error, rows.boundName(error.field as string, invocation.form));
  });
}

/** The whole numbers that came as the button's value or under a usual name for an index, or else under any name. */
function pageIndexesOf({ input, event }: Invocation, byNameOnly: boolean): Set<number> {
  const indexes = new Set<number>();
  for (const [name, [text]] of event && !input.json ? input.params : []) {
    const mayBeIndex =
      name === event?.name ||
      (!input.path.has(name) && (byNameOnly ? INDEX_NAME.test(name) : /^(?!id$)\w+$/.test(name)));
    if (mayBeIndex && typeof text === "string" && WHOLE_NUMBER.test(text)) indexes.add(Number(text));
  }
  return indexes;
}

/** Acts on the row button that sent the request, if one did. A wizard does that when it has bound its step. */
export function pressOwnRowButton(invocation: Invocation): boolean {
  const { action, bound, errors, scope } = invocation;
  const button = rowButtonOf(invocation);
  if (button && bound && !action.dynamicForm) {
    const { listLength } = scope.runtime.config.limits;
    invocation.pressedRowButton = applyRowButton(button, action.form, { bound, errors, listLength });
  }
  return button !== undefined;
}

/** Adds or removes the row. Nothing was submitted, so the only errors that stay are those which tell of a loss. */
export function applyRowButton(
  button: RowButton,
  form: PreparedForm,
  { bound, errors, listLength }: { bound: Bound; errors: Errors; listLength: number },
): PressedRowButton {
  const tellsOfLoss = ({ field }: FormError): boolean => {
    const declared = itemOf(form.fieldAt(field as string));
    return !declared || declared.isUpload || declared.kind === "object" || Boolean(declared.options.encrypted);
  };
  const quiet = errors.all.flatMap((error) => (error.field === null || tellsOfLoss(error) ? [] : error.field));
  for (const name of quiet) errors.clear(name);
  const { focus, refusal } = pressRowButton(button, bound, listLength);
  if (refusal) errors.add(refusal.field, refusal.message);
  return { list: button.list, focus, unconverted: [...quiet, ...(bound.fellBack ?? [])] };
}
