import { bindUpload } from "./bind-file.js";
import { bindText, keepTyped, openParam } from "./bind-value.js";
import type { Binding, Slot } from "./binding.js";
import { isEmptyParam } from "./blank-rows.js";
import type { ConversionFailure } from "./converter.js";
import type { ManyPlan, ValuePlan } from "./plan.js";
import type { Posted } from "./posted.js";
import { REQUIRED, tooFew, tooMany } from "./refusals.js";
import { startOf } from "./starting-values.js";

/** Binds a list whose items all come under its own name. They replace the starting list, all of them or none. */
export function bindRepeated(binding: Binding, slot: Slot<ManyPlan>, posted: Posted, loaded: unknown): void {
  const { item } = slot.plan;
  const start = startOf(slot.plan, loaded) as unknown[];
  slot.start = start;
  if (item.kind === "value") return bindTexts(binding, slot, item, posted);
  const files = posted.params.filter((param) => !isEmptyParam(item, param));
  if (files.length === 0 || item.kind !== "file") {
    slot.accept(start);
    checkCount(binding, slot, start.length);
  } else if (begin(binding, slot, files.length)) {
    files.forEach((file, index) => bindUpload(binding, binding.slot(item, slot.name, slot, index), file));
  }
}

function bindTexts(binding: Binding, slot: Slot<ManyPlan>, item: ValuePlan, posted: Posted): void {
  const { split } = slot.plan;
  const opened = posted.params.map((param) => openParam(binding, item, param, posted));
  const typed = opened.filter((text) => typeof text === "string");
  keepTyped(binding, slot.name, item, typed, posted);
  const texts = opened
    .flatMap<string | ConversionFailure>((text) => (split && typeof text === "string" ? text.split(split) : text))
    // A group in the `split` pattern that took no part in a match leaves an undefined.
    .filter((text) => (typeof text === "string" ? !isEmptyParam(item, text) : text !== undefined));
  if (!begin(binding, slot, texts.length)) return;
  texts.forEach((text, index) => bindText(binding, binding.slot(item, slot.name, slot, index), text, posted));
}

/** Starts a new list, unless it would have too few items or too many. */
function begin(binding: Binding, slot: Slot<ManyPlan>, count: number): boolean {
  if (!fitsLimit(binding, slot, count)) return false;
  slot.accept([]);
  checkCount(binding, slot, count);
  if (count > 0 && !slot.refused) binding.checkExpressionLater(slot);
  return !slot.refused;
}

/** The application's limit holds in every event, and bounds the work that one request can ask for. */
export function fitsLimit(binding: Binding, slot: Slot<ManyPlan>, count: number): boolean {
  const { listLength } = binding.setup.limits;
  if (count <= listLength) return true;
  binding.refuse(slot, tooMany(Math.min(listLength, slot.plan.field.options.maxLength ?? Infinity)));
  return false;
}

export function checkCount(binding: Binding, slot: Slot<ManyPlan>, count: number): void {
  if (!binding.options.validate) return;
  const { required, minLength = 0, maxLength = Infinity } = slot.plan.field.options;
  if (count === 0) {
    if (binding.requires(slot)) binding.refuse(slot, required ? REQUIRED : tooFew(minLength));
  } else if (count < minLength) {
    binding.refuse(slot, tooFew(minLength));
  } else if (count > maxLength) {
    binding.refuse(slot, tooMany(maxLength));
  }
}
