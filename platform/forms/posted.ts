import { AwningError } from "../support/errors.js";
import type { Message } from "../support/message.js";
import type { PreparedField } from "./field.js";
import type { FormInput, Param } from "./input.js";
import { parseName, type Segment } from "./names.js";
import { isBlank, withLineFeeds } from "./normal-form.js";
import { ROW_ORDER } from "./row-order.js";

/** What a request says about one declared field. A field that it does not mention has none. */
export class Posted {
  params: readonly Param[] = [];
  /** By member name, part, index or key. */
  children: Map<string, Posted> | undefined;
  shown = false;
  exact = false;
  inDateInput = false;
  fromJson = false;
  /** What `_rows` says of this list. */
  rowOrder: readonly string[] | undefined;
  /** A JSON value for a type that has parts, still to be split into them. */
  unsplit: unknown;
  /** Why a JSON value cannot be this field's. */
  mismatch: Message | undefined;
  /** The type's schema refused it. Its `convert` may have better words for why. */
  breaksSchema = false;

  /** `spelling` is the last segment of the name, as the page wrote it, so that the page finds its errors. */
  constructor(readonly spelling: string) {}

  child(key: string, spelling: string): Posted {
    this.children ??= new Map();
    let child = this.children.get(key);
    if (!child) this.children.set(key, (child = new Posted(spelling)));
    return child;
  }
}

/** Bounds the rows that `_rows` can ask for, in lists of the greatest length. */
const MOST_ORDERED_LISTS = 20;

// Fifteen digits are still an exact number.
const INDEX = /^\d{1,15}$/;

export function isEmptyParam({ trim, isSecret, oddChoices }: PreparedField, param: Param): boolean {
  if (typeof param !== "string" || oddChoices?.has(withLineFeeds(param))) return false;
  return isSecret ? (trim ? param.trim() : param) === "" : isBlank(param, trim);
}

/** The declared field that a name's segments point to. */
export function fieldAt(form: PreparedField, segments: readonly Segment[] | undefined): PreparedField | undefined {
  return segments?.reduce<PreparedField | undefined>((field, segment) => field && childOf(field, segment), form);
}

function childOf({ kind, item, members }: PreparedField, { key, inBrackets }: Segment): PreparedField | undefined {
  if (!inBrackets) return members.get(key);
  return (kind === "list" ? INDEX.test(key) : key !== "__proto__") ? item : undefined;
}

/** Whether an input can carry this field's own name, and not only the names within it. */
function takesParams(field: PreparedField): boolean {
  const { kind, needsParts } = field.kind === "list" && field.item ? field.item : field;
  return kind === "upload" || kind === "part" || (kind === "value" && !needsParts);
}

/** Sorts a request's parameters into the shape of the form, and leaves out those that name no field. */
export function readParams(
  form: PreparedField,
  { params, shown, exact, dateInputs }: FormInput,
  depth: number,
): Posted {
  const root = new Posted("");
  for (const [name, values] of params) {
    const posted = values.length > 0 ? postedAt(root, form, name, depth) : undefined;
    if (!posted && "regrouped" in values && form.members.has(name.split(/[.[]/, 1)[0] as string)) {
      const what = `A body parser in front of Awning has dropped parts of the names under "${name}", so its rows cannot be read.`;
      const fix = "Mount Awning before that middleware, or use express.urlencoded({ extended: false }).";
      throw new AwningError("AWN_BAD_SETTING", what, { fix });
    }
    if (!posted) continue;
    posted.params = posted.params.length === 0 ? values : posted.params.concat(values);
    posted.exact ||= exact?.has(name) ?? false;
    posted.inDateInput ||= dateInputs?.has(name) ?? false;
  }
  for (const name of shown ?? []) {
    const posted = postedAt(root, form, name, depth);
    if (posted) posted.shown = true;
    // A row of radio buttons would otherwise leave no trace.
    else if (name.endsWith("]")) postedAt(root, form, name, depth, ({ kind }) => kind === "object");
  }
  return root;
}

/** Adds what `_rows` says, and an empty mention of the list that a button is to edit. */
export function readRowOrders(
  root: Posted,
  form: PreparedField,
  { params }: FormInput,
  { depth, listLength, editedList }: { depth: number; listLength: number; editedList: string | undefined },
): void {
  const listAt = (name: string): Posted | undefined => {
    const posted = postedAt(root, form, name, depth, ({ kind }) => kind === "list");
    // A list that is sent under its own name is complete as it is.
    if (!posted || (!posted.children && (posted.params.length > 0 || posted.shown))) return undefined;
    posted.children ??= new Map();
    return posted;
  };
  if (editedList !== undefined) listAt(editedList);
  let room = MOST_ORDERED_LISTS * listLength;
  for (const param of form.members.has(ROW_ORDER) ? [] : (params.get(ROW_ORDER) ?? [])) {
    const split = typeof param === "string" ? param.lastIndexOf("=") : -1;
    if (split < 0) continue;
    const tokens = (param as string)
      .slice(split + 1)
      .split(" ", room + 1)
      .filter(Boolean);
    if ((room -= tokens.length) < 0) return;
    const posted = listAt((param as string).slice(0, split));
    if (posted) posted.rowOrder = tokens;
  }
}

function postedAt(
  root: Posted,
  form: PreparedField,
  name: string,
  depth: number,
  fits = takesParams,
): Posted | undefined {
  const member = form.members.get(name);
  if (member) return fits(member) ? root.child(name, name) : undefined;
  const segments = parseName(name, depth);
  const target = fieldAt(form, segments);
  if (!segments || !target || !fits(target)) return undefined;
  let field = form;
  let posted = root;
  for (const segment of segments) {
    posted = posted.child(field.kind === "list" ? String(Number(segment.key)) : segment.key, segment.spelling);
    field = childOf(field, segment) as PreparedField;
  }
  return posted;
}
