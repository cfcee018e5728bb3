// Between a step's form and the entries of a run: binding a post or a stored entry, and making an entry of the result.
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { type ControllerRequest, fieldPurpose, type PlacedRows, StoredUpload } from "../../actions/controller.js";
import { Errors, type FormError } from "../../forms/errors.js";
import { conditionScope } from "../../forms/expressions.js";
import type { PreparedField } from "../../forms/field.js";
import type { Bound, Values } from "../../forms/form.js";
import { itemOf } from "../../forms/formats.js";
import { type FormInput, type Param, UploadedFile } from "../../forms/input.js";
import { bareName, spellKey, valueAt } from "../../forms/names.js";
import { ROW_ORDER } from "../../forms/row-order.js";
import { isRecord } from "../../forms/starting-values.js";
import { localizableError, scopedError } from "../../support/message.js";
import type { Step } from "../definition/wizard.js";
import { askedValues, rootOf, shownQuestions } from "../engine/answers.js";
import { acceptedEntry, type Entry, shownEntry, type StepState } from "../engine/progress.js";
import { unlessEmpty, withField } from "../engine/revision.js";
import { inputNameOf, ownInputOf, ownNameOf, ownNamesOf } from "../pages/under.js";
import { conditionalMembers, removeUnasked } from "../definition/conditional-members.js";
import { secretsInPlace } from "./row-secrets.js";

/** A step, with all that binding it needs. */
export interface StepScope {
  readonly request: ControllerRequest;
  readonly step: Step;
  /** The answers of the steps before. */
  readonly earlier: Values;
}

/** A step's form, bound. The values and errors are only of the fields that are asked. */
export interface BoundStep {
  readonly bound: Bound;
  readonly locale: string;
  readonly values: Values;
  readonly errors: Errors;
  /** Set when the rows have been given their places on a page that the run has not taken. */
  readonly rows?: PlacedRows["state"];
}

type StepParams = Map<string, readonly Param[]>;

interface EntryInput {
  readonly params: StepParams;
  readonly shown: ReadonlySet<string>;
  readonly exact: ReadonlySet<string>;
}

const SECRET_PURPOSE = "wizard-password";

const isEmpty = (param: Param): boolean => param === "";
const isSecret = (step: Step, name: string): boolean => itemOf(step.form.fieldAt(name))?.isSecret === true;

/** False for a bare button, as a script might send it. That says nothing of the fields, so it must not empty them. */
export function carriesForm({ input }: ControllerRequest, step: Step): boolean {
  const names = [...input.body.params.keys(), ...Object.keys(input.json ?? {})];
  return names.some((name) => ["_shown", "_remove", ROW_ORDER].includes(name) || rootOf(name) in step.pageForm.fields);
}

/** Whether an input is in a list that the page has edited. What the run holds under its name may be another row's. */
export function mayHaveMoved(request: ControllerRequest, step: Step, name: string): boolean {
  return editedLists(request, step).some((list) => name.startsWith(`${list}[`));
}

function editedLists({ input }: ControllerRequest, step: Step): string[] {
  return ownNamesOf(step, input.texts(ROW_ORDER)).map((order) => order.slice(0, order.lastIndexOf("=")));
}

/** Binds a post to the fields on its step's page, and to no others. Files and secrets that the item holds join it. */
export async function bindPost(
  scope: StepScope,
  state: StepState | undefined,
  id: number,
  validate: boolean,
): Promise<BoundStep> {
  const { request, step, earlier } = scope;
  const sent = await request.inputWithKeptFiles();
  const { body } = sent;
  const input = ownInputOf(step, sent);
  const onPage = new Set(shownQuestions(step.questions, earlier).map(({ name }) => name));
  const isOnPage = (name: string): boolean => onPage.has(rootOf(name));
  const params: StepParams = new Map([...input.params].filter(([name]) => isOnPage(name)));
  for (const [name, files] of Object.entries(shownEntry(state, id)?.files ?? {})) {
    if (isOnPage(name) && !mayHaveMoved(request, step, name))
      params.set(name, await withHeldFiles(scope, name, params.get(name) ?? [], files));
  }
  params.set(ROW_ORDER, ownNamesOf(step, sent.texts(ROW_ORDER)));
  // A page never shows a secret, so an empty input on a later visit leaves it as it is.
  const isInPlace = secretsInPlace(state, id, params);
  for (const [name, secrets] of Object.entries(acceptedEntry(state, id)?.secrets ?? {})) {
    const isLeftEmpty =
      isOnPage(name) &&
      !mayHaveMoved(request, step, name) &&
      isInPlace(name) &&
      isSecret(step, name) &&
      (params.get(name) ?? []).every(isEmpty);
    if (isLeftEmpty) params.set(name, decryptSecrets(request, secrets));
  }

  // A form sends `_shown` last, so without it a post that passed a limit was not read to its end.
  const isPartlyRead = body.cutShort !== undefined && !input.shown;
  const shown = new Set([...(isPartlyRead ? [] : step.boxes), ...(input.shown ?? [])].filter(isOnPage));
  const exact = new Set(input.exact);
  const stored = isPartlyRead ? await storedInput(scope, shownEntry(state, id)) : undefined;
  for (const [name, texts] of stored?.params ?? []) {
    if (params.has(name) || !isOnPage(name)) continue;
    params.set(name, texts);
    if (stored?.shown.has(name)) shown.add(name);
    if (stored?.exact.has(name)) exact.add(name);
  }
  const posted = await bind(
    scope,
    { params, json: withoutComputed(step, input.json), shown, exact, dateInputs: input.dateInputs },
    request.inputLocale,
    validate,
    true,
  );
  if (posted.errors.size) nameDroppedFiles(step, params, posted);
  const { passedLimit } = body;
  if (passedLimit !== undefined && !posted.errors.size) {
    posted.errors.addGlobal(scopedError("validation.file", "postBodyTooBig", { format: "bytes", value: passedLimit }));
  }
  return posted;
}

function withoutComputed({ questions }: Step, json: FormInput["json"]): FormInput["json"] {
  const isComputed = (key: string): boolean => questions.some(({ name, compute }) => compute && name === key);
  return json && Object.fromEntries(Object.entries(json).filter(([key]) => !isComputed(key)));
}

/** Binds what was stored as if it had just been posted. */
export function bindEntry(scope: StepScope, entry: Entry, validate: boolean): Promise<BoundStep> {
  return bind(scope, inputOfEntry(scope, entry), entry.locale, validate);
}

/** What an entry holds, as the posted form's locale would read it. */
async function storedInput(scope: StepScope, entry: Entry | undefined): Promise<EntryInput | undefined> {
  if (!entry) return undefined;
  const { request, step } = scope;
  if (entry.locale === request.inputLocale) return inputOfEntry(scope, { ...entry, secrets: undefined });
  const { texts, exact } = entryOfValues(request, step, (await bindEntry(scope, entry, false)).values, entry.id);
  return inputOfEntry(scope, { ...entry, secrets: undefined, texts: { ...entry.texts, ...texts }, exact });
}

function inputOfEntry({ request, step }: StepScope, entry: Entry): EntryInput {
  const params: StepParams = new Map();
  const shown = new Set<string>();
  const add = (name: string, texts: readonly string[]): void => {
    const encrypt = (text: string): string =>
      text && request.keys.encrypt(text, fieldPurpose(bareName(inputNameOf(step, name))));
    params.set(name, itemOf(step.form.fieldAt(name))?.options.encrypted ? texts.map(encrypt) : texts);
    if (!texts.length) shown.add(name);
  };
  for (const [name, texts] of Object.entries(entry.texts)) add(name, texts);
  for (const [name, secrets] of Object.entries(entry.secrets ?? {})) {
    // A field that is no longer secret would show it.
    if (isSecret(step, name)) add(name, decryptSecrets(request, secrets));
  }
  for (const [name, files] of Object.entries(entry.files ?? {})) {
    const uploads = files.map((file) => new StoredUpload(request.store.files, file));
    params.set(name, uploads);
  }
  return { params, shown, exact: new Set(entry.exact) };
}

async function bind(
  scope: StepScope,
  input: FormInput,
  locale: string,
  validate: boolean,
  isPost = false,
): Promise<BoundStep> {
  const { request, step, earlier } = scope;
  const variables = step.comparedWith && conditionScope(step.comparedWith, earlier);
  const { rowButton } = request;
  function bindForm(errors: Errors, start?: Values): Promise<Bound> {
    const options = request.bindOptions({
      locale,
      validate,
      scope: conditionalMembers(step).length ? { ...earlier, ...variables } : variables,
      askedOf: (values) => askedValues(step, values, earlier),
      // An empty file that a run already holds is left alone.
      refusesEmptyFiles: isPost,
      event: null,
      start,
      ...(isPost && rowButton && { keepsBlankRows: true, editedList: ownNameOf(step, rowButton.list) }),
      errors,
    });
    const work = async (): Promise<Bound> => step.form.bind(input, options);
    return step.hasOwnType ? request.store.outsideTransaction(work) : work();
  }

  const computed = step.questions.filter(({ compute }) => compute);
  let results: Values | undefined;
  if (computed.length && step.comparedWith) {
    // An expression may compare its field with a computed one, which in turn may read the post.
    const first = askedValues(step, (await bindForm(new Errors())).values, earlier);
    results = Object.fromEntries(computed.map(({ name }) => [name, first[name] ?? null]));
  }
  const found = new Errors();
  const bound = await bindForm(found, results);
  removeUnasked(bound.values, bound.unasked);
  const values = askedValues(step, bound.values, earlier);
  const isInput = (name: string): boolean =>
    Object.hasOwn(values, name) && !computed.some((each) => each.name === name);
  const errors = errorsOf(found.all.filter(({ field }) => field === null || isInput(rootOf(field))));
  const lacksResult = computed.some(({ name, compute }) => compute?.isRequired && values[name] === null);
  if (validate && lacksResult && !errors.size) errors.addGlobal(localizableError("awning.wizard.compute.required"));
  return { bound, locale, values, errors };
}

export function errorsOf(list: readonly FormError[]): Errors {
  const errors = new Errors();
  for (const { field, message, value } of list) {
    if (field === null) errors.addGlobal(message);
    else errors.add(field, message, value);
  }
  return errors;
}

/** Whether the person put nothing into the form, beyond the defaults that it came with. */
export function isUntouched(step: Step, { bound, errors }: BoundStep): boolean {
  const blank = step.form.blank();
  const isAsItCame = ([name, texts]: [string, readonly string[]]): boolean => {
    // A part has no value of its own.
    const whole = step.form.fieldAt(name)?.kind === "part" ? name.slice(0, name.lastIndexOf(".")) : name;
    const hasDefault =
      !errors.has(name) && !errors.has(whole) && isDeepStrictEqual(valueAt(bound.values, whole), valueAt(blank, whole));
    return hasDefault || texts.every((text) => !text.trim());
  };
  const wasRefused = errors.all.some(({ field, value }) => field === null || value !== undefined);
  return !bound.files.size && !wasRefused && [...bound.typed].every(isAsItCame);
}

/** What to store of a post, with the files that the run holds for it. A draft holds no secret. */
export function entryOf(
  { request, step, earlier }: StepScope,
  { bound, locale, values }: BoundStep,
  item: Pick<Entry, "id" | "files"> & { readonly previous: Entry | undefined; readonly isAccepted: boolean },
): Entry {
  const { id, files, previous, isAccepted } = item;
  const texts: Record<string, readonly string[]> = {};
  const secrets: Record<string, string[]> = {};
  for (const [name, typed] of bound.typed) {
    if (!isSecret(step, name)) texts[name] = typed;
    else if (isAccepted) secrets[name] = typed.map((text) => request.keys.encrypt(text, SECRET_PURPOSE));
  }
  // Which members are asked may change with the earlier answers, so such a step is bound again on each walk.
  // The entry is bound again with no `_rows`, and a default row that it did not mention would come back.
  for (const { name, field, values: rows, loaded } of bound.rows?.lists ?? []) {
    for (let index = rows.length; index < loaded.rows.length; index++) {
      for (const [input] of textsOf(request, `${name}[${index}]`, field.item, loaded.rows[index])) texts[input] ??= [];
    }
  }
  const canKeepValues = isAccepted && !conditionalMembers(step).length && !unlessEmpty(secrets) && survivesJson(values);
  const lists = new Set([...(previous?.editedLists ?? []), ...editedLists(request, step)]);
  const edited = isAccepted ? [] : [...lists].filter((list) => step.form.fieldAt(list)?.kind === "list");
  let entry: Entry = {
    id,
    locale,
    texts,
    exact: bound.exact.size ? [...bound.exact] : undefined,
    secrets: unlessEmpty(secrets),
    files: files && unlessEmpty(files),
    editedLists: edited.length ? edited : undefined,
    under: step.under,
    asked: step.questions.flatMap(({ name, compute }) => (!compute && Object.hasOwn(values, name) ? name : [])),
    stamp: isAccepted ? step.stamp : undefined,
    values: canKeepValues ? values : undefined,
  };
  // A field that is off the page keeps its text, for when it is asked again.
  const onPage = shownQuestions(step.questions, earlier);
  for (const question of step.questions) {
    if (previous && !onPage.includes(question)) entry = withField(step, entry, previous, question.name) ?? entry;
  }
  return entry;
}

/** An entry of what `load` gave, as if it had been typed. It is validated like any other. */
export function entryOfValues(request: ControllerRequest, step: Step, values: Values, id: number): Entry {
  const given = step.questions.filter(({ name, compute }) => !compute && name in values);
  const texts = Object.fromEntries(given.flatMap(({ name, field }) => textsOf(request, name, field, values[name])));
  return {
    id,
    texts,
    locale: request.context.locale,
    exact: Object.keys(texts),
    under: step.under,
    asked: given.map(({ name }) => name),
  };
}

function textsOf(request: ControllerRequest, name: string, field: PreparedField, value: unknown): [string, string[]][] {
  const { item, fields } = field;
  const { formats, context } = request;
  if (value === null || value === undefined || field.isSecret || field.isUpload) return [];
  if (fields)
    return Object.entries(fields).flatMap(([key, member]) =>
      textsOf(request, `${name}.${key}`, member, (value as Values)[key]),
    );
  if (field.needsParts) return formats.inputs(field, name, value, context).map(([part, text]) => [part, [text]]);
  if (!item) return [[name, [formats.offered(field, value, { exact: true }, context)]]];
  if (
    Array.isArray(value) &&
    !item.fields &&
    !item.item &&
    ((item.choices && !item.isCheckbox) || field.options.split)
  ) {
    return [[name, value.flatMap((each) => textsOf(request, name, item, each)[0]?.[1] ?? [])]];
  }
  const entries = Array.isArray(value) || isRecord(value) ? Object.entries(value) : [];
  return entries.flatMap(([key, each]) => textsOf(request, name + spellKey(key), item, each));
}

function survivesJson(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(survivesJson);
  if (isRecord(value))
    return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).every(survivesJson);
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function decryptSecrets({ keys }: ControllerRequest, secrets: readonly string[]): string[] {
  return secrets.flatMap((secret) => keys.decrypt(secret, SECRET_PURPOSE) ?? []);
}

/** A new file replaces the one that is held, or joins the list of those. */
async function withHeldFiles(
  { request, step }: StepScope,
  name: string,
  params: readonly Param[],
  held: NonNullable<Entry["files"]>[string],
): Promise<readonly Param[]> {
  const sent = params.filter((param) => !isEmpty(param));
  if (sent.length && step.form.fieldAt(name)?.kind !== "list") return params;
  const removed = request.input.texts("_remove");
  const kept: StoredUpload[] = [];
  for (const file of held.filter(({ id }) => !removed.includes(id))) {
    const upload = new StoredUpload(request.store.files, file);
    // A double click sends each file twice.
    if (!(await isAmong(upload, sent))) kept.push(upload);
  }
  return [...kept, ...sent];
}

/** A list that would be too long takes none of the new files. */
function nameDroppedFiles(step: Step, params: StepParams, { bound, errors }: BoundStep): void {
  for (const [name, sent] of params) {
    const field = step.form.fieldAt(name);
    const isTooLong = field?.kind === "list" && sent.length > (field.options.maxLength ?? Infinity);
    if (!isTooLong || bound.files.has(name) || !errors.has(name)) continue;
    const names = sent.flatMap((file) =>
      file instanceof UploadedFile && !(file instanceof StoredUpload) ? file.name : [],
    );
    if (names.length) errors.add(name, scopedError("awning.wizard", "notAdded", names.join(", ")));
  }
}

/** Name and size are not enough: a phone gives every photo one name, and a scanner its pages one size. */
export async function isAmong(file: UploadedFile, others: readonly Param[]): Promise<boolean> {
  for (const other of others) {
    const mayBeSame = other instanceof UploadedFile && other.name === file.name && other.size === file.size;
    if (mayBeSame && (await digestOf(other)) === (await digestOf(file))) return true;
  }
  return false;
}

async function digestOf(file: UploadedFile): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of file.stream()) hash.update(chunk);
  return hash.digest("hex");
}
