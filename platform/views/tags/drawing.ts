import type { TagCall } from "../extension.js";
import type { Page } from "../page.js";
import { idOf } from "./names.js";
import type { OpenForm } from "./open-form.js";

/** What the tags of one page remember while it is drawn. */
export class Drawing {
  form: OpenForm | undefined;
  /** The form with errors, once it has ended. */
  failedForm: OpenForm | undefined;
  /** Whether an input has `autofocus`. A page may have only one. */
  focused = false;
  /** The id of the summary's entry for each field in error. */
  readonly summarised = new Map<string, string>();
  /** Ids are set aside for the fields in error, so that a summary can link to one whose form is not drawn yet. */
  readonly errorIds = new Map<string, string>();
  readonly #counts = new Map<string, number>();

  constructor(page: Page) {
    for (const { field } of (page.failed ?? page.form).errors) {
      if (field !== null && !this.errorIds.has(field)) this.errorIds.set(field, this.uniqueId(idOf(field)));
    }
  }

  /** How often `key` has been counted on this page, this time included. */
  count(key: string): number {
    const count = (this.#counts.get(key) ?? 0) + 1;
    this.#counts.set(key, count);
    return count;
  }

  /** Takes `id` if nothing on this page has. */
  claim(id: string): boolean {
    return !this.#counts.has(id) && this.count(id) === 1;
  }

  uniqueId(wanted: string): string {
    const count = this.count(wanted);
    // No name gives an id with two hyphens, so this cannot meet the id of another field.
    return count === 1 ? wanted : `${wanted}--${count}`;
  }
}

const DRAWING = Symbol("drawing");

export function drawingOf({ state, page }: TagCall): Drawing {
  let drawing = state.get(DRAWING) as Drawing | undefined;
  if (!drawing) state.set(DRAWING, (drawing = new Drawing(page)));
  return drawing;
}
