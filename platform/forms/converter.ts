import type { Awaitable } from "../support/awaitable.js";
import type { Message } from "../support/message.js";
import type { ServiceMap } from "../support/services.js";

/** What `fail` returns. */
export class ConversionFailure {
  constructor(
    readonly message: Message,
    readonly part?: string,
  ) {}

  /** The same failure, as an error of one box of an answer that has several. */
  at(part: string): ConversionFailure {
    return new ConversionFailure(this.message, part);
  }
}

interface Notation {
  readonly locale: string;
  readonly timeZone: string;
  /**
   * The text is in a machine's notation (`1234.5`, `2026-03-01`), whatever the locale: it comes from, or goes to, a
   * JSON body, a URL's path, a hidden input, an option, or an input of type number or date. A percentage is then the
   * fraction itself.
   */
  readonly exact: boolean;
}

export interface ConvertContext extends Notation {
  readonly services: ServiceMap;
  /** The text came in a JSON body. */
  readonly json?: boolean;
  /** A person filled a browser's date input, which sends the year 90 as 0090. */
  readonly inDateInput?: boolean;
  /** The field's declared options. An enum's are joined by its `values`. */
  readonly options: Readonly<Record<string, unknown>>;
  /**
   * Refuses the text. `params` are `{2}` onward. A dotted key is a scoped error: a bundle can reword
   * `converter.number.invalidNumber` for one field with `age.invalidNumber`.
   */
  fail(key: string | Message, ...params: unknown[]): ConversionFailure;
}

/** Reads the fields whose type has this name. It never gets empty text. */
export interface Converter<T = unknown> {
  readonly name: string;
  convert(text: string, context: ConvertContext): Awaitable<T | null | ConversionFailure>;
}

export interface FormatContext extends Notation {
  /** A variety, such as `currency` or `time`. */
  readonly type: string | undefined;
  /** A style, such as `medium`, or a pattern, such as `#,##0.00`. */
  readonly pattern: string | undefined;
  readonly services: ServiceMap;
}

/** Writes the fields whose type has this name. With no type or pattern, that type's converter reads it back. */
export interface Formatter<T = unknown> {
  readonly name: string;
  /** Claims values that reach `format` with no field to tell their type. */
  accepts?(value: unknown): boolean;
  format(value: T, context: FormatContext): string;
}
