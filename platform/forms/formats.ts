import type { Formatter } from "./converter.js";
import type { Field } from "./field.js";
import type { ServiceMap } from "../support/services.js";
import type { FormatOptions } from "../views/page.js";

/** Whom a text is written for. */
export interface Reader {
  readonly locale: string;
  readonly services: ServiceMap;
}

export const NUMERIC = new Set(["byte", "short", "integer", "long", "bigInteger", "number", "decimal", "percentage"]);

/** Whether a built-in converter reads this field's text by the locale. */
export const isLocalised = ({ type }: Field): boolean => NUMERIC.has(type) || type === "date" || type === "datetime";

/** The declaration of one item of a list, or else the field itself. */
export const itemOf = (field: Field | undefined): Field | undefined => (field?.type === "list" ? field.item : field);

/** Chooses the formatter for a value. */
export class Formats {
  readonly #named: ReadonlyMap<string, Formatter>;
  readonly #claiming: readonly Formatter[];

  /** An earlier formatter has the first claim on a value. */
  constructor(
    formatters: readonly Formatter[],
    readonly timeZone: string,
  ) {
    this.#named = new Map(formatters.map((formatter) => [formatter.name, formatter]));
    this.#claiming = formatters.filter((formatter) => formatter.accepts);
  }

  /** A value with no field to tell its type. */
  any(value: unknown, options: FormatOptions, reader: Reader): string {
    if (value === null || value === undefined) return "";
    const named = options.type === undefined ? undefined : this.#named.get(options.type);
    return this.#write(named ?? this.#claiming.find((each) => each.accepts?.(value)), value, options, reader);
  }

  /** A value that `field` holds. */
  held(field: Field | undefined, value: unknown, options: FormatOptions, reader: Reader): string {
    if (value === null || value === undefined) return "";
    const formatter = field && this.#named.get(field.type);
    if (formatter) return this.#write(formatter, value, options, reader);
    return typeof value === "string" ? value : this.any(value, options, reader);
  }

  /**
   * A value that a view or a link offers for `field`. It may be the text already, or an id where the field's own
   * converter makes an object of it.
   */
  offered(field: Field | undefined, value: unknown, options: FormatOptions, reader: Reader): string {
    if (typeof value === "string") return value;
    if (value === null || value === undefined) return "";
    const isOwnValue =
      typeof value === "object" || (field && (isLocalised(field) || this.#named.get(field.type)?.accepts?.(value)));
    return isOwnValue ? this.held(field, value, options, reader) : String(value);
  }

  #write(formatter: Formatter | undefined, value: unknown, options: FormatOptions, reader: Reader): string {
    if (!formatter) return String(value);
    return formatter.format(value, {
      locale: reader.locale,
      timeZone: this.timeZone,
      exact: options.exact ?? false,
      type: options.type,
      pattern: options.pattern,
      services: reader.services,
    });
  }
}
