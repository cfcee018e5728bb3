const NUMBER = /^-?(?:\d+|\d*\.\d+)(?:e[-+]?\d+)?$/i;
const DAY = String.raw`\d{4}-\d\d-\d\d`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,3})?)?`;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const WITH_OFFSET = new RegExp(String.raw`^${DAY}T${TIME}[+-]\d\d:\d\d$`);

/** The input types that send a machine's notation, with the only texts that a browser lets them hold. */
const NOTATIONS = new Map([
  ["number", NUMBER],
  ["range", NUMBER],
  ["date", new RegExp(`^${DAY}$`)],
  ["datetime-local", new RegExp(`^${DAY}[T ]${TIME}$`)],
  ["time", new RegExp(`^${TIME}$`)],
]);

export function isMachineInput(type: string): boolean {
  return NOTATIONS.has(type);
}

interface InputText {
  readonly type: string;
  readonly text: string;
  /** The text is in a machine's notation. */
  readonly exact: boolean;
}

/** What an input of this type shows. A browser empties one whose text it cannot read, so that becomes a text input. */
export function textForInput(type: string, read: (exact: boolean) => string): InputText {
  if (!isMachineInput(type)) return { type, text: read(false), exact: false };
  const text = read(true);
  if (fitsInput(type, text)) return { type, text, exact: true };
  // In the hour that repeats when the clocks go back, only the offset tells which moment is meant.
  if (WITH_OFFSET.test(text)) return { type: "text", text, exact: true };
  return { type: "text", text: read(false), exact: false };
}

function fitsInput(type: string, text: string): boolean {
  if (text === "") return true;
  if (!NOTATIONS.get(type)?.test(text)) return false;
  return !type.startsWith("date") || isRealDay(text);
}

function isRealDay(text: string): boolean {
  const [year, month, day] = [Number(text.slice(0, 4)), Number(text.slice(5, 7)), Number(text.slice(8, 10))];
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 && isLeap ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
  return year > 0 && day > 0 && day <= length;
}
