import type { MaybePromise } from "../support/maybe-promise.js";
import { merged } from "../support/merged.js";
import { bindFile } from "./bind-file.js";
import { bindRepeated, checkCount, fitsLimit } from "./bind-repeated.js";
import { bindValue, keepTyped } from "./bind-value.js";
import type { Binding, Slot } from "./binding.js";
import { leavesAnything, saysAnything } from "./blank-rows.js";
import { checkExpressions } from "./expressions.js";
import type { Bound, Values } from "./form.js";
import { spellKey } from "./names.js";
import type { FilePlan, ManyPlan, ObjectPlan, ValuePlan } from "./plan.js";
import type { Posted } from "./posted.js";
import { HAS_NUL, REQUIRED } from "./refusals.js";
import { isBlankRow, type Row, rowsOf } from "./rows.js";
import { blankRowOf, isRecord, loadedEntries, startOf } from "./starting-values.js";

/** Walks the declarations, not the input, so nothing undeclared is ever written. */
export function bindForm(binding: Binding, form: ObjectPlan, posted: Posted): MaybePromise<Bound> {
  const root = binding.slot(form, "", undefined, "");
  const finish = (): Bound => {
    checkExpressions(binding, root);
    return binding.finish(root.value as Values);
  };
  try {
    bindObject(binding, root, posted, binding.options.start);
  } catch (error) {
    if (binding.pending.length === 0) throw error;
    binding.pending.push(Promise.reject(error));
  }
  if (binding.pending.length === 0) return finish();
  // When one converter throws, the others still end before their request does.
  return Promise.allSettled(binding.pending)
    .then(() => Promise.all(binding.pending))
    .then(finish);
}

function bindSlot(binding: Binding, slot: Slot, posted: Posted | undefined, loaded: unknown): void {
  const { plan } = slot;
  if (plan.kind === "value") return bindValue(binding, slot as Slot<ValuePlan>, posted, loaded);
  if (plan.kind === "file") return bindFile(binding, slot as Slot<FilePlan>, posted, loaded);
  if (posted?.mismatch) {
    slot.start = startOf(plan, loaded);
    return binding.refuse(slot, posted.mismatch);
  }
  if (plan.kind === "object") return bindObject(binding, slot as Slot<ObjectPlan>, posted, loaded);
  if (posted && !posted.parts && !posted.fromJson) return bindRepeated(binding, slot as Slot<ManyPlan>, posted, loaded);
  bindRows(binding, slot as Slot<ManyPlan>, posted, loaded);
}

function bindObject(binding: Binding, slot: Slot<ObjectPlan>, posted: Posted | undefined, loaded: unknown): void {
  const { plan } = slot;
  const source = isRecord(loaded) ? loaded : {};
  slot.start = merged(source);
  slot.accept(slot.start);
  const prefix = slot.parent ? `${slot.name}.` : "";
  for (const [key, member] of plan.members) {
    bindSlot(binding, binding.slot(member, prefix + key, slot, key), posted?.parts?.get(key), source[key]);
  }
  const isRequired = binding.requires(slot);
  if (!isRequired && !plan.expression) return;
  if (posted && saysAnything(plan, posted)) binding.checkExpressionLater(slot);
  else if (isRequired && !binding.failed.has(slot.name) && !leavesAnything(plan, undefined, slot.value)) {
    binding.refuse(slot, REQUIRED);
  }
}

function bindRows(binding: Binding, slot: Slot<ManyPlan>, posted: Posted | undefined, loaded: unknown): void {
  const { plan } = slot;
  const starting = new Map(loadedEntries(plan, loaded));
  const rows: Row[] = [];
  const everyRow = rowsOf(plan, posted, starting);
  for (const row of everyRow) {
    if (!isBlankRow(plan.item, row, binding.options.validate)) rows.push(row);
    else if (plan.kind === "map" && row.posted) keepEmptyEntry(binding, slot, row.posted);
  }
  const hasNulKey = plan.kind === "map" && rows.some(({ key }) => key.includes("\0"));
  const addsRows = posted !== undefined && rows.length > starting.size;
  if (hasNulKey) binding.refuse(slot, HAS_NUL);
  if (hasNulKey || (addsRows && !fitsLimit(binding, slot, rows.length))) return slot.accept(startOf(plan, loaded));

  // The rows stay whatever is wrong with them, since the page is drawn again from them.
  slot.start = plan.kind === "list" ? [] : {};
  slot.accept(slot.start);
  rows.forEach((row, index) => bindSlot(binding, slotOfRow(binding, slot, row, index), row.posted, row.loaded));
  if (plan.kind === "list" && posted) {
    const moved = { list: slot.start as unknown[], item: plan.item, loadedCount: starting.size };
    binding.rowPlaces.note(slot.name, moved, rows, everyRow.length - rows.length);
  }
  checkCount(binding, slot, rows.length);
  if (posted && rows.length > 0 && !slot.refused) binding.checkExpressionLater(slot);
  if (posted && !posted.fromJson && starting.size > 0) restoreOnRedraw(binding, slot, [...starting.keys()]);
}

function slotOfRow(binding: Binding, slot: Slot<ManyPlan>, { key, posted }: Row, index: number): Slot {
  const { kind, item } = slot.plan;
  if (kind === "list") return binding.slot(item, `${slot.name}[${index}]`, slot, index);
  return binding.slot(item, slot.name + (posted?.spelling ?? spellKey(key)), slot, key);
}

function keepEmptyEntry(binding: Binding, { plan, name }: Slot<ManyPlan>, posted: Posted): void {
  if (plan.item.kind === "value") keepTyped(binding, name + posted.spelling, plan.item, [], posted);
}

/**
 * The next post overlays the loaded rows again. If the page had fewer rows than were loaded, that post would not
 * mention the last ones, and they would come back.
 */
function restoreOnRedraw(binding: Binding, { plan, value }: Slot<ManyPlan>, loadedKeys: readonly string[]): void {
  binding.beforeRedraw.push(() => {
    for (const key of loadedKeys) {
      if (!Object.hasOwn(value as Values, key)) (value as Values)[key] = blankRowOf(plan.item);
    }
  });
}
