// Gives typed text, errors and files the names that their rows have on the page which is about to be rendered.
import { Errors, type FormError } from "../../forms/errors.js";
import type { Bound, PreparedForm, Values } from "../../forms/form.js";
import type { PressedRowButton } from "../../forms/row-buttons.js";
import { type LayoutOptions, RowLayout } from "../../forms/row-layout.js";
import type { Invocation } from "../lifecycle/invocation.js";
import type { FormState } from "./form-state.js";

export interface RowsToPlace {
  readonly form: PreparedForm;
  readonly bound: Bound;
  readonly values: Values;
  /** They are renamed where they are. */
  readonly errors: Errors;
  /** The errors that were added after binding, each with the name that its input was bound under, if that is known. */
  readonly lateErrors?: ReadonlyMap<FormError, string | undefined>;
  readonly pressed?: PressedRowButton | undefined;
}

export interface PlacedRows {
  readonly bound: Bound;
  readonly layout?: RowLayout;
  readonly state: Pick<FormState, "rowOrders" | "focus" | "unconverted">;
}

export function placeRows(
  { form, bound, values, errors, lateErrors, pressed }: RowsToPlace,
  options: Omit<LayoutOptions, "editedList">,
): PlacedRows {
  if (!bound.rows) return { bound, state: { unconverted: pressed?.unconverted } };
  const layout = new RowLayout(form.fields, values, bound.rows, { ...options, editedList: pressed?.list });
  const found = errors.all;
  Errors.observe(errors, undefined);
  errors.clear();
  for (const error of found) {
    const { field, message, value } = error;
    if (field === null) errors.addGlobal(message);
    else {
      const boundName = lateErrors?.has(error) ? lateErrors.get(error) : field;
      const name = boundName === undefined ? layout.ofCurrent(field) : layout.ofBound(boundName);
      if (name !== undefined) errors.add(name, message, value);
    }
  }
  const namesOf = (names: Iterable<string> = []): string[] => [...names].flatMap((name) => layout.ofBound(name) ?? []);
  return {
    layout,
    bound: {
      values: bound.values,
      typed: onPage(bound.typed, layout),
      exact: new Set(namesOf(bound.exact)),
      files: onPage(bound.files, layout),
    },
    state: {
      rowOrders: layout.orders,
      focus: pressed?.focus && layout.ofCurrent(pressed.focus),
      unconverted: namesOf(pressed?.unconverted),
    },
  };
}

/** Places the rows of an action's own form. From then on, all that the invocation holds has the page's names. */
export function placeOwnRows(invocation: Invocation, bound: Bound, blankRows: LayoutOptions["blankRows"]): PlacedRows {
  const { action, errors, lateErrors, pressedRowButton: pressed, boundValues, event } = invocation;
  const isOwn = bound === invocation.bound;
  const rows = {
    form: action.form,
    bound,
    values: isOwn ? invocation.form : bound.values,
    errors,
    lateErrors,
    pressed,
  };
  const placed = placeRows(rows, { blankRows, keepsSpareRows: !event?.validate });
  invocation.placedRows = { ...invocation.placedRows, ...placed.state };
  if (isOwn) invocation.bound = placed.bound;
  if (boundValues && placed.layout) invocation.boundValues = onPage(boundValues, placed.layout);
  return placed;
}

function onPage<T>(byBoundName: ReadonlyMap<string, T>, layout: RowLayout): Map<string, T> {
  const renamed = new Map<string, T>();
  for (const [name, each] of byBoundName) {
    const onItsPage = layout.ofBound(name);
    if (onItsPage !== undefined) renamed.set(onItsPage, each);
  }
  return renamed;
}
