import { dropUnasked } from "./asking.js";
import { bindText, bindUpload, bindValue, keepTyped, openParam } from "./bind-value.js";
import type { Binding, Slot } from "./binding.js";
import { checkExclusive } from "./choices.js";
import type { ConversionFailure } from "./converter.js";
import { copyOf } from "./copy.js";
import { checkExpressions } from "./expressions.js";
import { hasType, isMany, type ManyField, type PreparedField, type TypedField } from "./field.js";
import type { Bound, Values } from "./form.js";
import { spellKey } from "./names.js";
import { isEmptyParam, type Posted } from "./posted.js";
import { HAS_NUL, REQUIRED, tooFew, tooMany } from "./refusals.js";
import { isBlankRow, leavesAnything, type Row, rowsOfList, rowsOfMap, saysAnything } from "./rows.js";
import { blankRowOf, isRecord, loadedEntries, startOf } from "./starting-values.js";

/**
 * Walks the declarations, not the input, so nothing undeclared is ever written. The walk only starts each conversion,
 * so that those which wait, as for a database, wait together.
 */
export async function bindForm(binding: Binding, form: PreparedField, posted: Posted): Promise<Bound> {
  const root = binding.slot(form, "", undefined, "");
  let outcomes;
  try {
    bindObject(binding, root, posted, binding.options.start);
  } finally {
    // When one converter throws, the others still end before their request does.
    outcomes = await Promise.allSettled(binding.pending);
  }
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  dropUnasked(binding);
  checkExclusive(binding);
  checkExpressions(binding, root);
  return binding.finish(root.value as Values);
}

function bindSlot(binding: Binding, slot: Slot, posted: Posted | undefined, loaded: unknown): void {
  const { field } = slot;
  if (hasType(field)) return bindValue(binding, slot as Slot<TypedField>, posted, loaded);
  if (posted?.mismatch) {
    slot.start = startOf(field, loaded);
    return binding.refuse(slot, posted.mismatch);
  }
  if (!isMany(field)) bindObject(binding, slot, posted, loaded);
  else if (posted && !posted.children && !posted.fromJson)
    bindRepeated(binding, slot as Slot<ManyField>, posted, loaded);
  else bindRows(binding, slot as Slot<ManyField>, posted, loaded);
}

function bindObject(binding: Binding, slot: Slot, posted: Posted | undefined, loaded: unknown): void {
  const { field } = slot;
  const source = isRecord(loaded) ? loaded : {};
  slot.start = copyOf(source, field);
  slot.accept(slot.start);
  if (field.options.required === false) {
    slot.isLeftBlank = !(posted && saysAnything(field, posted)) && !leavesAnything(field, posted, loaded);
  }
  const prefix = slot.parent ? `${slot.name}.` : "";
  for (const [key, member] of field.members) {
    bindSlot(binding, binding.slot(member, prefix + key, slot, key), posted?.children?.get(key), source[key]);
  }
  const isRequired = binding.requires(slot);
  if (!isRequired && !field.expression) return;
  if (posted && saysAnything(field, posted)) binding.checkExpressionLater(slot);
  else if (isRequired && !binding.failed.has(slot.name) && !leavesAnything(field, undefined, slot.value)) {
    binding.refuse(slot, REQUIRED);
  }
}

/** Binds a list or map whose items come under their own names, such as `lines[2].item`. */
function bindRows(binding: Binding, slot: Slot<ManyField>, posted: Posted | undefined, loaded: unknown): void {
  const { field } = slot;
  const { kind, item } = field;
  const { validate, keepsBlankRows, sign } = binding.options;
  const entries = loadedEntries(field, loaded);
  const loadedList = { item, rows: entries.map(([, each]) => each), sign };
  const everyRow = kind === "list" ? rowsOfList(loadedList, posted, keepsBlankRows) : rowsOfMap(entries, posted);
  const blank = new Set(everyRow.filter((row) => isBlankRow(item, row, validate)));
  const rows =
    blank.size === 0 || (kind === "list" && keepsBlankRows) ? everyRow : everyRow.filter((row) => !blank.has(row));
  if (kind === "map" && item.kind === "value" && !item.needsParts) {
    for (const row of blank) if (row.posted) keepTyped(binding, slot.name + row.posted.spelling, item, [], row.posted);
  }
  const hasNulKey = kind === "map" && rows.some(({ key }) => key.includes("\0"));
  const addsRows = posted !== undefined && rows.length > entries.length;
  if (hasNulKey) binding.refuse(slot, HAS_NUL);
  if (hasNulKey || (addsRows && !fitsLimit(binding, slot, rows.length))) return slot.accept(startOf(field, loaded));

  // The rows stay whatever is wrong with them, since the page is rendered again from them.
  slot.start = kind === "list" ? [] : {};
  slot.accept(slot.start);
  const names = new Map<Row, string>();
  rows.forEach((row, index) => {
    const own = slotOfRow(binding, slot, row, index);
    names.set(row, own.name);
    if (blank.has(row) && hasType(item)) own.accept(null);
    else bindSlot(binding, own, row.posted, row.loaded);
  });
  if (kind === "list" && posted) {
    let place = -1;
    binding.rows.lists.push({
      name: slot.name,
      field,
      values: slot.start as unknown[],
      loaded: loadedList,
      isOrdered: posted.rowOrder !== undefined,
      rows: everyRow.map((row) => {
        place = row.key === "" ? place + 1 : Number(row.key);
        return { place, name: names.get(row), origin: row.origin, posted: row.posted, isBlank: blank.has(row) };
      }),
    });
  }
  if (
    !validate &&
    !keepsBlankRows &&
    posted &&
    binding.checks(field) &&
    rows.length > (field.options.maxLength ?? Infinity)
  ) {
    slot.start = startOf(field, loaded);
    return binding.breakRule(slot, tooMany(field.options.maxLength as number));
  }
  if (validate) checkCount(binding, slot, rows.length);
  if (posted && rows.length > 0 && !slot.refused && !keepsBlankRows) binding.checkExpressionLater(slot);
  if (posted && !posted.fromJson && !posted.rowOrder && entries.length > 0) {
    restoreBeforeRender(
      binding,
      slot,
      entries.map(([key]) => key),
    );
  }
}

function slotOfRow(binding: Binding, slot: Slot<ManyField>, { key, posted }: Row, index: number): Slot {
  const { kind, item } = slot.field;
  if (kind === "list") return binding.slot(item, `${slot.name}[${index}]`, slot, index);
  return binding.slot(item, slot.name + (posted?.spelling ?? spellKey(key)), slot, key);
}

/**
 * The next post overlays the loaded rows again. If the page had fewer rows than were loaded, that post would not
 * mention the last ones, and they would come back.
 */
function restoreBeforeRender(binding: Binding, { field, value }: Slot<ManyField>, loadedKeys: readonly string[]): void {
  binding.restorers[field.kind as "list" | "map"].push(() => {
    for (const key of loadedKeys) {
      if (!Object.hasOwn(value as Values, key)) (value as Values)[key] = blankRowOf(field.item);
    }
  });
}

/** Binds a list whose items all come under its own name. They replace the starting list, all of them or none. */
function bindRepeated(binding: Binding, slot: Slot<ManyField>, posted: Posted, loaded: unknown): void {
  const item = slot.field.item as TypedField;
  const start = startOf(slot.field, loaded) as unknown[];
  slot.start = start;
  const slotAt = (index: number): Slot<TypedField> => binding.slot(item, slot.name, slot, index);
  if (!item.isUpload) {
    const texts = repeatedTexts(binding, slot, posted);
    if (!beginList(binding, slot, texts.length)) return;
    return texts.forEach((text, index) => bindText(binding, slotAt(index), text, posted));
  }
  const files = posted.params.filter((param) => !isEmptyParam(item, param));
  if (files.length === 0) {
    slot.accept(start);
    checkCount(binding, slot, start.length);
  } else if (beginList(binding, slot, files.length)) {
    files.forEach((file, index) => bindUpload(binding, slotAt(index), file));
  }
}

function repeatedTexts(binding: Binding, slot: Slot<ManyField>, posted: Posted): (string | ConversionFailure)[] {
  const { item, separator } = slot.field;
  const opened = posted.params.map((param) => openParam(binding, item, param, posted));
  const typed = opened.filter((text) => typeof text === "string");
  keepTyped(binding, slot.name, item, typed, posted);
  const pieces = opened.flatMap<string | ConversionFailure>((text) =>
    separator && typeof text === "string" ? text.split(separator) : text,
  );
  // A group in the `split` pattern that took no part in a match leaves an undefined.
  return pieces.filter((text) => (typeof text === "string" ? !isEmptyParam(item, text) : text !== undefined));
}

/** Starts a new list, unless it would have too few items or too many. */
function beginList(binding: Binding, slot: Slot<ManyField>, count: number): boolean {
  if (!fitsLimit(binding, slot, count)) return false;
  slot.accept(Array.from({ length: count }, () => null));
  checkCount(binding, slot, count);
  if (count > 0 && !slot.refused) binding.checkExpressionLater(slot);
  return !slot.refused;
}

/** The application's limit holds in every event, and bounds the work that one request can ask for. */
function fitsLimit(binding: Binding, slot: Slot<ManyField>, count: number): boolean {
  const { listLength } = binding.setup.limits;
  if (count <= listLength) return true;
  binding.refuse(slot, tooMany(Math.min(listLength, slot.field.options.maxLength ?? Infinity)));
  return false;
}

function checkCount(binding: Binding, slot: Slot<ManyField>, count: number): void {
  if (!binding.checks(slot.field)) return;
  const { required, minLength = 0, maxLength = Infinity } = slot.field.options;
  if (count === 0) {
    if (binding.requires(slot)) binding.refuse(slot, required ? REQUIRED : tooFew(minLength));
  } else if (count < minLength) {
    binding.breakRule(slot, tooFew(minLength));
  } else if (count > maxLength) {
    binding.breakRule(slot, tooMany(maxLength));
  }
}
