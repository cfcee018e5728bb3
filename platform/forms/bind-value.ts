import { isPromise } from "../support/maybe-promise.js";
import type { Binding, Slot } from "./binding.js";
import { isEmptyParam } from "./blank-rows.js";
import { ConversionFailure } from "./converter.js";
import type { Param } from "./input.js";
import { isLess } from "./literals.js";
import type { ValuePlan } from "./plan.js";
import type { Posted } from "./posted.js";
import * as refusals from "./refusals.js";
import { emptyValueOf } from "./starting-values.js";

type ValueSlot = Slot<ValuePlan>;

// Stands for `{1}` in a message, where the text itself would be written back to the page.
const CONCEALED = "••••••";

const hasNul = (text: string): boolean => text.includes("\0");

/** Binds a field that holds one converted value. */
export function bindValue(binding: Binding, slot: ValueSlot, posted: Posted | undefined, loaded: unknown): void {
  const { plan } = slot;
  slot.start = loaded ?? emptyValueOf(plan);
  slot.accept(slot.start);
  if (!posted) {
    if ((slot.start === null || slot.start === "") && binding.requires(slot)) binding.refuse(slot, refusals.REQUIRED);
    return;
  }
  const { params } = posted;
  const param = params.length > 1 ? chooseParam(plan, params) : params[0];
  const text = param === undefined ? "" : openParam(binding, plan, param, posted);
  if (typeof text === "string") keepTyped(binding, slot.name, plan, param === undefined ? [] : [text], posted);
  if (posted.mismatch) {
    slot.text = quotable(plan, typeof param === "string" ? param : "");
    binding.refuse(slot, posted.mismatch);
  } else if (param === undefined && plan.field.type === "boolean" && posted.shown) {
    bindUnticked(binding, slot);
  } else {
    bindText(binding, slot, text, posted);
  }
}

function chooseParam(plan: ValuePlan, params: readonly Param[]): Param | undefined {
  const filled = params.filter((each) => !isEmptyParam(plan, each));
  // A hand-written form often puts a hidden "false" before its checkbox.
  const ticked = plan.field.type === "boolean" ? filled.find((each) => each !== "false" && each !== "0") : undefined;
  return ticked ?? filled[0] ?? params[0];
}

function bindUnticked(binding: Binding, slot: ValueSlot): void {
  if (binding.requires(slot)) return binding.refuse(slot, refusals.REQUIRED);
  slot.accept(false);
  binding.checkExpressionLater(slot);
}

/** The text that a parameter stands for, or why it has none. */
export function openParam(binding: Binding, plan: ValuePlan, param: Param, posted: Posted): string | ConversionFailure {
  if (typeof param !== "string") return new ConversionFailure(refusals.NOT_TEXT);
  if (plan.field.options.encrypted && !isEmptyParam(plan, param)) {
    return binding.setup.decrypt(param.trim(), plan.bareName) ?? new ConversionFailure(refusals.TAMPERED);
  }
  // Browsers count a line end as one character but send two.
  return posted.fromJson || !param.includes("\r") ? param : param.replace(/\r\n?/g, "\n");
}

export function keepTyped(binding: Binding, name: string, plan: ValuePlan, texts: string[], posted: Posted): void {
  // Nobody can see a NUL to delete it, so the page is drawn again without.
  const visible = texts.some(hasNul) ? texts.map((text) => text.replaceAll("\0", "")) : texts;
  binding.typed.set(name, visible);
  if (isExact(plan, posted)) binding.exact.add(name);
}

/** Takes one text through its field's rules: required, length and mask, conversion, then min and max. */
export function bindText(binding: Binding, slot: ValueSlot, sent: string | ConversionFailure, posted: Posted): void {
  const { plan } = slot;
  if (typeof sent !== "string") return binding.refuse(slot, sent.message);
  const text = plan.trim ? sent.trim() : sent;
  if (text === "") return bindEmpty(binding, slot);
  slot.text = quotable(plan, text);
  if (hasNul(text)) return binding.refuse(slot, refusals.HAS_NUL);
  if (binding.options.validate) checkText(binding, slot, text, posted.fromJson ? sent : undefined);
  if (slot.refused) return;

  const { locale, timeZone, services } = binding.options;
  const exact = isExact(plan, posted);
  const context = { locale, timeZone, services, exact, options: plan.converterOptions, fail: refusals.fail };
  // A schema's `enum` allows no space around a value.
  const result = plan.converter.convert(posted.fromJson && plan.field.values ? sent : text, context);
  if (!isPromise(result)) return bindConverted(binding, slot, result);
  binding.pending.push(Promise.resolve(result).then((value) => bindConverted(binding, slot, value)));
}

function bindEmpty(binding: Binding, slot: ValueSlot): void {
  // Blank items have been left out by now, and a valid list has no holes.
  if (slot.isItem || binding.requires(slot)) binding.refuse(slot, refusals.REQUIRED);
  else slot.accept(emptyValueOf(slot.plan));
}

/** A JSON text is measured as its schema measures it: in code points, and with the space around it. */
function checkText(binding: Binding, slot: ValueSlot, text: string, json: string | undefined): void {
  const { mask, field } = slot.plan;
  const { minLength, maxLength } = field.options;
  if (minLength !== undefined && (json === undefined ? text : [...text]).length < minLength) {
    binding.refuse(slot, refusals.tooShort(minLength));
  }
  if (maxLength !== undefined && (json === undefined ? text : [...json]).length > maxLength) {
    binding.refuse(slot, refusals.tooLong(maxLength));
  }
  if (mask && !(mask.test(text) && (json === undefined || mask.test(json)))) binding.refuse(slot, refusals.NO_MATCH);
}

function bindConverted(binding: Binding, slot: ValueSlot, value: unknown): void {
  if (value instanceof ConversionFailure) return binding.refuse(slot, value.message);
  if (value === null || value === undefined) return bindEmpty(binding, slot);
  slot.accept(value);
  if (!binding.options.validate) return;
  const { min, max, field } = slot.plan;
  if (min !== undefined && isLess(field.type, value, min)) binding.refuse(slot, refusals.belowMinimum(field.type, min));
  if (max !== undefined && isLess(field.type, max, value)) binding.refuse(slot, refusals.aboveMaximum(field.type, max));
  binding.checkExpressionLater(slot);
}

/** Only a machine writes an encrypted value. */
function isExact(plan: ValuePlan, posted: Posted): boolean {
  return posted.exact || plan.field.options.encrypted === true;
}

function quotable({ field }: ValuePlan, text: string): string {
  return field.type === "password" || field.options.encrypted ? CONCEALED : text;
}
