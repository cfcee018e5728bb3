import { Memo } from "./memo.js";

type Write = (moment: Date) => string;
type Length = "short" | "medium" | "long" | "full";

const LENGTHS = ["short", "medium", "long", "full"];

/** Writes moments in one locale and time zone, by a length such as `medium` or a Java pattern such as `d MMM yyyy`. */
export class DateStyles {
  readonly #locale: string;
  readonly #timeZone: string;
  readonly #writers = new Memo<Write>();

  constructor(locale: string, timeZone: string) {
    this.#locale = locale;
    this.#timeZone = timeZone;
  }

  write(moment: Date, type: "date" | "time" | "datetime", style: string): string {
    return this.#writers.get(`${type} ${style}`, () => this.#writerFor(type, style))(moment);
  }

  #writerFor(type: string, style: string): Write {
    if (type === "datetime") return this.#intl({ dateStyle: "medium", timeStyle: "short" }).format;
    const length = style.toLowerCase() || "medium";
    if (!LENGTHS.includes(length)) return this.#patternWriter(style);
    return this.#intl(type === "date" ? { dateStyle: length as Length } : { timeStyle: length as Length }).format;
  }

  #intl(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
    return new Intl.DateTimeFormat(this.#locale, { calendar: "gregory", timeZone: this.#timeZone, ...options });
  }

  #patternWriter(pattern: string): Write {
    const tokens = pattern.slice(0, 100).match(/''|'(?:[^']|'')*'|([a-zA-Z])\1*|[^'a-zA-Z]+/g) ?? [];
    const writers = tokens.map((token) => this.#tokenWriter(token));
    return (moment) => writers.map((write) => write(moment)).join("");
  }

  #tokenWriter(token: string): Write {
    const field = fieldOf(token);
    if (!field) return () => unquote(token);
    const [type, options] = field;
    const format = this.#intl({ numberingSystem: "latn", ...options });
    return (moment) => {
      const text = format.formatToParts(moment).find((part) => part.type === type)?.value ?? "";
      return /^\d+$/.test(text) && token.length < 3 ? String(Number(text)).padStart(token.length, "0") : text;
    };
  }
}

/** Two apostrophes stand for one, inside a quotation or outside. */
function unquote(token: string): string {
  if (token === "''") return "'";
  return token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") : token;
}

function fieldOf(token: string): [Intl.DateTimeFormatPartTypes, Intl.DateTimeFormatOptions] | undefined {
  const width = token.length > 3 ? "long" : "short";
  switch (token[0]) {
    case "y":
      return ["year", { year: token.length === 2 ? "2-digit" : "numeric" }];
    case "M":
      // With a day beside it, a month's name takes the form that it has in a date.
      return ["month", { month: token.length > 2 ? width : "numeric", day: "numeric" }];
    case "d":
      return ["day", { day: "numeric" }];
    case "E":
      return ["weekday", { weekday: width }];
    case "H":
      return ["hour", { hour: "numeric", hourCycle: "h23" }];
    case "h":
      return ["hour", { hour: "numeric", hourCycle: "h12" }];
    case "a":
      return ["dayPeriod", { hour: "numeric", hourCycle: "h12" }];
    case "m":
      return ["minute", { minute: "numeric" }];
    case "s":
      return ["second", { second: "numeric" }];
    case "z":
      return ["timeZoneName", { timeZoneName: width }];
    default:
      return undefined;
  }
}
