import type { Place } from "../support/errors.js";
import type { ServiceMap } from "../support/services.js";
import type { BoundRows } from "./bound-rows.js";
import type { FieldTypes } from "./field-type.js";
import type { Errors } from "./errors.js";
import type { PreparedField, PreparedFields } from "./field.js";
import type { FormInput, UploadedFile } from "./input.js";

export type Values = Record<string, unknown>;

/** What `prepareForm` needs of the application. */
export interface FormSetup {
  readonly types: FieldTypes;
  readonly limits: { readonly depth: number; readonly listLength: number };
  /** Compiles a Liquid condition, and throws when it is malformed. */
  condition(source: string): (scope: Values) => boolean;
  /** Opens the value of the `encrypted` field of this bare name, or gives undefined when it was changed. */
  decrypt(text: string, bareName: string): string | undefined;
  /** Where the field of this bare name is declared. */
  placeOf(bareName: string): Place;
}

export interface BindOptions {
  readonly locale: string;
  readonly timeZone: string;
  readonly services: ServiceMap;
  readonly event: string | null;
  /** When false, only conversion errors are recorded. */
  readonly validate: boolean;
  /** What `load` gave. The input overlays a copy; it is never changed. */
  readonly start?: Values | undefined;
  /** More variables for expressions, such as a wizard's earlier answers. */
  readonly scope?: Values | undefined;
  /** Leaves out of the form's values those that no `when` may see. */
  readonly askedOf?: ((values: Values) => Values) | undefined;
  /** A file of no bytes is an error. */
  readonly refusesEmptyFiles?: boolean | undefined;
  readonly errors: Errors;
  /**
   * The fields, by their first name, whose rules hold although `validate` is false. A value that breaks one gives way to
   * the starting value, with no error.
   */
  readonly guards?: ((name: string) => boolean) | undefined;
  /** The starting values are not there yet, so an expression that reads one would be wrong. */
  readonly skipsExpressions?: boolean;
  /** Every row of the page is in the form, at its own index. */
  readonly keepsBlankRows?: boolean;
  /** A list that is about to be edited, although the post may say nothing of it. */
  readonly editedList?: string | undefined;
  /** Makes a keyed digest of a text. */
  readonly sign?: (text: string) => string;
}

export interface Bound {
  /** A value that failed conversion or a rule is not here: its field keeps the starting value. */
  readonly values: Values;
  /**
   * The text as typed, by full name. Rows are renumbered from 0 with blank ones left out, here, in `values` and in
   * the errors alike, so `bugs[1]` means the same row in all three. A shown box that was left empty maps to [].
   */
  readonly typed: ReadonlyMap<string, readonly string[]>;
  /** The names in `typed` whose text is in a machine's notation. */
  readonly exact: ReadonlySet<string>;
  /** The files that passed their field's rules, by full name. */
  readonly files: ReadonlyMap<string, readonly UploadedFile[]>;
  /** The full names of the fields whose `when` does not hold. */
  readonly unasked?: readonly string[];
  /**
   * For a page that shows the rows with no gaps. It puts a blank row at the end of a list for each loaded row that the
   * post emptied, so that the next post empties as many.
   */
  readonly restoreBlankedRows?: () => void;
  /** The same for the entries of maps alone. */
  readonly restoreBlankedEntries?: () => void;
  readonly rows?: BoundRows | undefined;
  /** The names whose value broke a rule that `guards` holds them to. */
  readonly fellBack?: readonly string[];
}

/** A set of fields, checked and made ready at start-up. */
export interface PreparedForm {
  readonly fields: PreparedFields;
  /** The declaration behind an input's name, such as `bugs[2].owner`. */
  fieldAt(name: string): PreparedField | undefined;
  /** The values before any input: `start` over the defaults. */
  blank(start?: Values): Values;
  bind(input: FormInput, options: BindOptions): Promise<Bound>;
  /** The JSON Schema (2020-12) of a JSON body for this event. */
  jsonSchema(event: string | null): Record<string, unknown>;
}
