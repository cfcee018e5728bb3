import type { Message } from "../support/message.js";
import type { Binding, Slot } from "./binding.js";
import { ConversionFailure } from "./converter.js";
import type { FieldConvertContext, FieldFormatContext, JoinedType, PartsType } from "./field-type.js";
import { isLess } from "./field-type.js";
import type { PreparedField, TypedField } from "./field.js";
import { type Param, RefusedFile } from "./input.js";
import { composed, isPlain, spellingsOf, withLineFeeds, withoutHidden } from "./normal-form.js";
import { isEmptyParam, type Posted } from "./posted.js";
import * as refusals from "./refusals.js";
import { saysAnything } from "./rows.js";
import { emptyValueOf } from "./starting-values.js";

type ValueSlot = Slot<TypedField>;
type Texts = Readonly<Record<string, string>>;
type TypeWithParts = PartsType<unknown, string> | JoinedType<unknown, string>;

// Stands for `{1}` in a message, where the text itself would be written back to the page.
const CONCEALED = "••••••";

const hasNul = (text: string): boolean => text.includes("\0");
const isThenable = (value: unknown): boolean => typeof (value as Promise<unknown> | null)?.then === "function";

/** A failure of length or mask, which comes before conversion. */
class BrokenRule extends ConversionFailure {}

/** Binds a field that has a type: one box, several boxes or a file. */
export function bindValue(binding: Binding, slot: ValueSlot, posted: Posted | undefined, loaded: unknown): void {
  const { field } = slot;
  slot.start = loaded ?? emptyValueOf(field);
  slot.accept(slot.start);
  if (field.isUpload && posted?.mismatch) return binding.refuse(slot, posted.mismatch);
  const param = posted && chooseParam(field, posted.params);
  // A page cannot fill a file input, so an empty one leaves the starting file where it is.
  if (!posted || (field.isUpload && (param === undefined || isEmptyParam(field, param)))) {
    if ((slot.start === null || slot.start === "") && binding.requires(slot)) binding.refuse(slot, refusals.REQUIRED);
    return;
  }
  if (field.isUpload) return bindUpload(binding, slot, param as Param);
  if (!posted.mismatch && isInParts(field, posted)) return bindParts(binding, slot, posted);

  const text = param === undefined ? "" : openParam(binding, field, param, posted);
  if (typeof text === "string") keepTyped(binding, slot.name, field, param === undefined ? [] : [text], posted);
  if (posted.mismatch) {
    slot.text = quotable(field, typeof param === "string" ? param : "");
    binding.refuse(slot, posted.mismatch);
  } else if (param === undefined && field.isCheckbox && posted.shown) {
    bindUnticked(binding, slot);
  } else {
    bindText(binding, slot, text, posted);
  }
}

function chooseParam(field: PreparedField, params: readonly Param[]): Param | undefined {
  if (params.length < 2) return params[0];
  const filled = params.filter((each) => !isEmptyParam(field, each));
  if (field.isUpload) return filled.find((each) => typeof each !== "string") ?? filled[0];
  // A hand-written form often puts a hidden "false" before its checkbox.
  const ticked = field.isCheckbox ? filled.find((each) => each !== "false" && each !== "0") : undefined;
  return ticked ?? filled[0] ?? params[0];
}

/** Where a page sends both the one box and the parts, the parts win unless they are empty. */
function isInParts(field: PreparedField, posted: Posted): boolean {
  if (!field.parts || !posted.children) return field.needsParts;
  if (posted.params.length === 0) return true;
  return [...posted.children].some(([key, child]) => saysAnything(field.members.get(key) as PreparedField, child));
}

/** The text that a parameter stands for, or why it has none. */
export function openParam(
  binding: Binding,
  field: PreparedField,
  param: Param,
  posted: Posted,
): string | ConversionFailure {
  if (typeof param !== "string") return new ConversionFailure(refusals.NOT_TEXT);
  if (field.options.encrypted && !isEmptyParam(field, param)) {
    return binding.setup.decrypt(param.trim(), field.bareName) ?? new ConversionFailure(refusals.TAMPERED);
  }
  if (posted.fromJson) return param;
  const text = withLineFeeds(param);
  return field.oddChoices?.get(text) ?? text;
}

export function keepTyped(binding: Binding, name: string, field: PreparedField, texts: string[], posted: Posted): void {
  // Nobody can see a NUL to delete it, so the page is rendered again without.
  binding.typed.set(name, texts.some(hasNul) ? texts.map((text) => text.replaceAll("\0", "")) : texts);
  if (isExact(field, posted)) binding.exact.add(name);
}

function bindUnticked(binding: Binding, slot: ValueSlot): void {
  if (binding.requires(slot)) return binding.refuse(slot, refusals.REQUIRED);
  slot.accept(false);
  binding.checkExpressionLater(slot);
}

function bindEmpty(binding: Binding, slot: ValueSlot): void {
  // Blank items have been left out by now, and a valid list has no holes.
  if (slot.isItem || binding.requires(slot)) binding.refuse(slot, refusals.REQUIRED);
  else slot.accept(emptyValueOf(slot.field));
}

/** Takes one text through its field's rules: required, length and mask, conversion, then min and max. */
export function bindText(binding: Binding, slot: ValueSlot, sent: string | ConversionFailure, posted: Posted): void {
  const { field } = slot;
  if (typeof sent !== "string") return binding.refuse(slot, sent.message);
  if (isEmptyParam(field, sent)) return bindEmpty(binding, slot);
  slot.text = quotable(field, trimmed(field, sent));
  if (hasNul(sent)) return binding.refuse(slot, refusals.HAS_NUL);
  const context = contextOf(binding, field, isExact(field, posted), posted);
  const result = convertText(binding, field, sent, sent, context);
  // A promise for every field would double the cost of a long form.
  if (isPlain(sent) && !isThenable(result)) takeResult(binding, slot, result, context, posted);
  else binding.pending.push(trySpellings(binding, slot, sent, result, context, posted));
}

/** What one spelling of the text gives: a value or failures, or a promise of those. */
function convertText(
  binding: Binding,
  field: TypedField,
  spelling: string,
  sent: string,
  context: FieldConvertContext,
): unknown {
  const text = trimmed(field, spelling);
  const broken = binding.checks(field) ? brokenRules(field, text, context.json ? spelling : undefined, sent) : [];
  if (broken.length > 0) return broken.map((message) => new BrokenRule(message));
  // A schema's `enum` allows no space around a value.
  return field.fieldType.convert((context.json && field.values ? spelling : text) as never, context);
}

/** Text that fails as it was typed, but passes in a more usual spelling, is taken in that spelling. */
async function trySpellings(
  binding: Binding,
  slot: ValueSlot,
  sent: string,
  asTyped: unknown,
  context: FieldConvertContext,
  posted: Posted,
): Promise<void> {
  const { field } = slot;
  const values: unknown[] = [];
  const refused: (readonly ConversionFailure[])[] = [];
  for (const spelling of field.isSecret || field.options.encrypted ? [sent] : spellingsOf(sent)) {
    const result = await (spelling === sent ? asTyped : convertText(binding, field, spelling, sent, context));
    const failures = failuresIn(result);
    if (failures) refused.push(failures);
    else values.push(result);
    // Only an expression can still refuse this spelling and take another.
    if (values.length > 0 && !(field.expression && binding.checks(field))) break;
  }
  slot.alternatives = values
    .slice(1)
    .filter((value) => value !== null && value !== undefined && outOfRange(field, value, context).length === 0);
  // The spelling that came nearest has the errors that the person can see the reason for.
  const brokenIn = (failures: readonly unknown[]): number =>
    failures.filter((each) => each instanceof BrokenRule).length;
  const [nearest] = refused.sort((a, b) => brokenIn(a) - brokenIn(b));
  takeResult(binding, slot, values.length > 0 ? values[0] : nearest, context, posted);
}

/** `json` is the text of a JSON body, which is measured as its schema does: in code points, and with its space. */
function brokenRules(field: PreparedField, text: string, json: string | undefined, sent: string): Message[] {
  const { mask, options, isSecret } = field;
  const { minLength, maxLength, maxWords } = options;
  const lengthOf = (each: string): number => (json === undefined ? each : [...each]).length;
  const broken: Message[] = [];
  if (minLength !== undefined && lengthOf(isSecret ? text : trimmed(field, withoutHidden(text))) < minLength) {
    broken.push(refusals.tooShort(minLength));
  }
  if (maxLength !== undefined) {
    const isLong = (each: string): boolean => lengthOf(json === undefined ? trimmed(field, each) : each) > maxLength;
    // A text is never made to fit by taking the joiners out of its emoji or words.
    if (isLong(json ?? text) || (isLong(sent) && isLong(composed(withoutHidden(sent))))) {
      broken.push(refusals.tooLong(maxLength));
    }
  }
  if (maxWords !== undefined && (text.match(/\S+/g)?.length ?? 0) > maxWords)
    broken.push(refusals.tooManyWords(maxWords));
  if (mask && !(mask.test(text) && (json === undefined || mask.test(json)))) broken.push(refusals.NO_MATCH);
  return broken;
}

function bindParts(binding: Binding, slot: ValueSlot, posted: Posted): void {
  const { field } = slot;
  const exact = posted.exact || [...(posted.children?.values() ?? [])].some((child) => child.exact);
  const context = contextOf(binding, field, exact, posted);
  const type = field.fieldType as TypeWithParts;
  const split = posted.unsplit === undefined ? undefined : type.split(posted.unsplit, formatContextOf(context));
  const texts: Record<string, string> = {};
  for (const [key, part] of field.members) {
    const child = posted.children?.get(key);
    const param = split?.[key] ?? (child && chooseParam(part, child.params));
    const text = param === undefined ? "" : openParam(binding, part, param, posted);
    if (typeof text !== "string") binding.refuse(slot, text.message, key);
    else if (hasNul(text)) binding.refuse(slot, refusals.HAS_NUL, key);
    if (typeof text !== "string") continue;
    keepTyped(binding, `${slot.name}.${key}`, part, param === undefined ? [] : [text], child ?? posted);
    texts[key] = isEmptyParam(part, text) ? "" : text;
  }
  if (slot.refused) return;
  const filled = Object.values(texts).filter((text) => text !== "");
  if (filled.length === 0) return bindEmpty(binding, slot);
  slot.text = quotable(field, filled.map((text) => text.trim()).join(" "));
  for (const [key, part] of field.members) {
    if (part.options.required && texts[key] === "") binding.refuse(slot, refusals.REQUIRED, key);
  }
  if (!slot.refused) binding.pending.push(convertParts(binding, slot, texts, context, posted));
}

async function convertParts(
  binding: Binding,
  slot: ValueSlot,
  typed: Texts,
  context: FieldConvertContext,
  posted: Posted,
): Promise<void> {
  const { field } = slot;
  const type = field.fieldType as TypeWithParts;
  let result: unknown;
  // The boxes go through their spellings in step, joined by the one character that none of them can hold.
  const whole = Object.values(typed).join("\0");
  for (const spelling of field.isSecret ? [whole] : spellingsOf(whole)) {
    const pieces = spelling.split("\0");
    const texts = Object.fromEntries(Object.keys(typed).map((key, at) => [key, trimmed(field, pieces[at] ?? "")]));
    const attempt = await (type.join ? type.join(texts, context) : type.convert(texts, context));
    const isRefused = failuresIn(attempt) !== undefined;
    if (!isRefused || result === undefined) result = attempt;
    if (!isRefused) break;
  }
  if (!type.join || typeof result !== "string") return takeResult(binding, slot, result, context, posted);
  const exact = { ...context, exact: true };
  takeResult(binding, slot, await convertText(binding, field, result, result, exact), exact, posted);
}

/** A file is judged even where nothing else is validated, since one that binds may be kept. */
export function bindUpload(binding: Binding, slot: ValueSlot, param: Param): void {
  slot.text = typeof param === "string" ? param : param.name;
  if (typeof param === "string") return binding.refuse(slot, refusals.NOT_A_FILE);
  if (param instanceof RefusedFile) return binding.refuse(slot, refusals.uploadTooBig(param.limit));
  if (param.size === 0 && binding.options.refusesEmptyFiles) return binding.refuse(slot, refusals.EMPTY_FILE);
  binding.withFile.push(slot);
  binding.pending.push(convertUpload(binding, slot, param));
}

async function convertUpload(binding: Binding, slot: ValueSlot, file: Param): Promise<void> {
  const context = contextOf(binding, slot.field, false, undefined);
  takeResult(binding, slot, await slot.field.fieldType.convert(file as never, context), context, undefined);
}

function takeResult(
  binding: Binding,
  slot: ValueSlot,
  result: unknown,
  context: FieldConvertContext,
  posted: Posted | undefined,
): void {
  const { field } = slot;
  const failures = failuresIn(result);
  if (failures?.[0] instanceof BrokenRule) return failures.forEach(({ message }) => binding.breakRule(slot, message));
  if (failures) {
    // An error is shown at a part only where the page had that box.
    const isShown = (part = ""): boolean => binding.typed.has(`${slot.name}.${part}`);
    return failures.forEach(({ message, part }) => binding.refuse(slot, message, isShown(part) ? part : undefined));
  }
  if (posted?.breaksSchema) return binding.refuse(slot, refusals.NOT_IN_SCHEMA);
  if (result === null || result === undefined) return bindEmpty(binding, slot);
  slot.accept(result);
  if (context.inDateInput) keepFullYear(binding, slot, context);
  if (!binding.checks(field)) return;
  for (const message of outOfRange(field, result, context)) binding.breakRule(slot, message);
  binding.checkExpressionLater(slot);
}

/** Kept text may be bound again with no date input to explain its 0090, so it gets the year that was meant. */
function keepFullYear({ typed }: Binding, { name, field, text, value }: ValueSlot, context: FieldConvertContext): void {
  const full = text?.startsWith("00") && field.fieldType.format?.(value as never, formatContextOf(context));
  if (full && typed.get(name)?.length === 1) typed.set(name, [full]);
}

function failuresIn(result: unknown): readonly ConversionFailure[] | undefined {
  if (result instanceof ConversionFailure) return [result];
  return Array.isArray(result) && result[0] instanceof ConversionFailure ? result : undefined;
}

function outOfRange({ fieldType: type }: TypedField, value: unknown, context: FieldConvertContext): Message[] {
  const { min, max } = context;
  const quote = (limit: unknown): unknown =>
    type.quote?.(limit as never, formatContextOf(context)) ??
    type.format?.(limit as never, { ...formatContextOf(context), exact: false }) ??
    limit;
  const messages: Message[] = [];
  if (min !== undefined && isLess(type, value, min)) messages.push(refusals.belowMinimum(quote(min)));
  if (max !== undefined && isLess(type, max, value)) messages.push(refusals.aboveMaximum(quote(max)));
  return messages;
}

function contextOf(
  binding: Binding,
  { rules }: PreparedField,
  exact: boolean,
  posted: Posted | undefined,
): FieldConvertContext {
  const { locale, timeZone, services } = binding.options;
  const min = typeof rules.min === "function" ? rules.min({ timeZone }) : rules.min;
  const max = typeof rules.max === "function" ? rules.max({ timeZone }) : rules.max;
  const json = posted?.fromJson ?? false;
  const inDateInput = posted?.inDateInput ?? false;
  return {
    locale,
    timeZone,
    services,
    exact,
    json,
    inDateInput,
    options: rules.options,
    min,
    max,
    fail: refusals.fail,
  };
}

function formatContextOf({ locale, timeZone, services, exact, options }: FieldConvertContext): FieldFormatContext {
  return { locale, timeZone, services, exact, options, type: undefined, pattern: undefined };
}

function trimmed({ trim, oddChoices }: PreparedField, text: string): string {
  return trim && !oddChoices?.has(withLineFeeds(text)) ? text.trim() : text;
}

/** Only a machine writes an encrypted value. */
function isExact(field: PreparedField, posted: Posted): boolean {
  return posted.exact || field.options.encrypted === true;
}

function quotable({ isSecret, options }: PreparedField, text: string): string {
  return isSecret || options.encrypted ? CONCEALED : text;
}
