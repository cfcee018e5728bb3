import type { PreparedField } from "../../forms/field.js";
import { itemOf } from "../../forms/formats.js";
import { spellKey } from "../../forms/names.js";
import { withLineFeeds } from "../../forms/normal-form.js";
import { AwningError } from "../../support/errors.js";
import { Html } from "../../support/html.js";
import { didYouMean } from "../../support/suggestion.js";
import type { TagCall } from "../extension.js";
import { unescaped } from "../text.js";
import {
  AttributeList,
  type Attributes,
  contentOf,
  copyOthers,
  displayed,
  isSet,
  joinTokens,
  type Text,
  textOf,
} from "./attributes.js";
import { inputTypeIn, withTextInput } from "./controls.js";
import { boundError, fieldError } from "./errors.js";
import {
  type BoundFile,
  boundFiles,
  choiceText,
  fileAttributes,
  hiddenInputs,
  isChosen,
  maxLengthOf,
  ownAttributes,
  textareaContent,
  textReader,
} from "./inputs.js";
import { isMachineInput, textForInput } from "./machine-inputs.js";
import { exclusiveValuesOf, offersOf } from "./offers.js";
import { bundleText, type OpenForm } from "./open-form.js";
import { isEditable, rowKeys, withRowButtons } from "./rows.js";

const WIDGETS =
  "text password textarea hidden file checkbox radios checkboxes select autocomplete parts object rows".split(" ");
const FILES = new Map(WIDGETS.map((widget) => [widget, `widgets/${widget}`]));
/** These are the `text` widget with another `type`. */
const INPUT_TYPES = "email tel url search number range date datetime-local time color".split(" ");
/** What `as` may name, besides an application's own widgets. */
export const FIELD_KINDS: readonly string[] = [...WIDGETS, ...INPUT_TYPES];

const GROUPS = new Set(["radios", "checkboxes", "parts", "object", "rows"]);
/** What these hold is written from left to right in every language. */
const LEFT_TO_RIGHT = new Set(["email", "tel", "url"]);
/** Among a type's attributes, these are for the widget and not for the input. */
const FOR_WIDGET = new Set(["type", "prefix", "suffix", "width"]);
const OWN = ownAttributes(
  ...FOR_WIDGET,
  ..."as label hint heading content options optional checked maxlength repopulate".split(" "),
);
const NO_ATTRIBUTES = new AttributeList({});
const NONE: readonly never[] = [];

/** More options than this are easier to find in a select than among radios. */
const MOST_RADIOS = 6;
/** In characters. Boxes no wider than this, such as a date's, stand in a row. */
const WIDEST_IN_ROW = 8;

interface BoundChoice {
  readonly id: string;
  readonly value: string;
  readonly label: Text;
  readonly hint: Text | undefined;
  readonly hintId: string | undefined;
  readonly checked: boolean;
  readonly exclusive: boolean;
  /** The word "or", where it stands between this choice and the one before. */
  readonly divider: string | undefined;
  readonly attributes: AttributeList;
}

/** One use of a field on a page. */
interface FieldUse {
  readonly call: TagCall;
  readonly open: OpenForm;
  readonly name: string;
  readonly declared: PreparedField;
  /** The tag's attributes. */
  readonly given: Attributes;
  readonly widget: string;
  /** The built-in widget whose members this one gets. */
  readonly kind: string;
  /** The answer that this is one box of. */
  readonly whole: BoundField | undefined;
}

/** Binds the field of this name for its widget, which `html` renders. */
export function bindField(
  call: TagCall,
  open: OpenForm,
  name: string,
  attributes: Attributes,
  whole?: BoundField,
): { html(): Html } {
  const declared = open.declaration(name);
  const offered = attributes.options ? undefined : open.form.offered(name);
  const given = offered ? { ...attributes, options: offered } : attributes;
  const as = textOf(given.as ?? declared.rules.options.as);
  const wanted = as === undefined && isEditable(declared, given) ? "rows" : widgetFor(declared, as, given);
  if (wanted === "hidden") return { html: () => new Html(hiddenInputs(open, name, { value: given.value })) };
  const isInputType = INPUT_TYPES.includes(wanted);
  const widget = isInputType ? "text" : wanted;
  const isBuiltIn = FILES.has(widget);
  if (!isBuiltIn && !call.hasPartial(`widgets/${widget}`)) {
    const fix = `${didYouMean(widget, FIELD_KINDS) ?? `Use one of ${FIELD_KINDS.join(", ")}.`} Or create layouts/widgets/${widget}.liquid.`;
    throw new AwningError(
      "AWN_BAD_TEMPLATE",
      `The field "${name}" cannot be shown as "${widget}": there is no such widget.`,
      { fix },
    );
  }
  const typed = isInputType || as === "text" ? { type: wanted, ...given } : given;
  const kind = widget === "autocomplete" ? "select" : isBuiltIn ? widget : kindOfOwnWidget(declared, given);
  return new BoundField({ call, open, name, declared, given: typed, widget, kind, whole });
}

function widgetFor(declared: PreparedField, as: string | undefined, { options, type }: Attributes): string {
  const isList = declared.type === "list";
  let wanted = as;
  if (!wanted && Array.isArray(options)) {
    return isList ? "checkboxes" : options.length <= MOST_RADIOS ? "radios" : "select";
  }
  wanted ||= declared.widget;
  if (isList && (wanted === "checkbox" || wanted === "autocomplete")) return "checkboxes";
  if (type === "password" && (wanted === "text" || INPUT_TYPES.includes(wanted))) return "password";
  return wanted === "radio" ? "radios" : wanted;
}

/** Only the declaration can tell what an application's own widget needs. */
function kindOfOwnWidget(declared: PreparedField, { options }: Attributes): string {
  const item = itemOf(declared);
  if (item?.isUpload) return "file";
  if (declared.isSecret) return "password";
  if (declared.isCheckbox) return "checkbox";
  if (item?.choices || Array.isArray(options)) return declared.type === "list" ? "checkboxes" : "radios";
  if (declared.needsParts) return "parts";
  if (declared.type === "object") return "object";
  return declared.type === "map" || (declared.type === "list" && !declared.options.split) ? "rows" : "text";
}

/** All that a widget knows of a field. docs/widgets.md describes each member. */
class BoundField {
  readonly name: string;
  readonly id: string;
  readonly label: Text;
  readonly heading: boolean;
  readonly content: Text | undefined;
  readonly optional: string | undefined;
  readonly required: boolean;
  readonly hint: Text | undefined;
  readonly hintId: string | undefined;
  readonly errors: readonly Html[] = NONE;
  readonly error: Html | undefined = undefined;
  readonly errorId: string | undefined = undefined;
  readonly invalid: boolean;
  readonly describedBy: string | undefined;
  readonly group: boolean;
  attributes = NO_ATTRIBUTES;
  type: string | undefined = undefined;
  value = "";
  prefix: Text | undefined = undefined;
  suffix: Text | undefined = undefined;
  width: number | undefined = undefined;
  maxWords: number | undefined = undefined;
  counterId: string | undefined = undefined;
  checked = false;
  inline = false;
  choices: readonly BoundChoice[] = NONE;
  parts: readonly { html(): Html }[] = NONE;
  files: readonly BoundFile[] = NONE;
  fileList: Html | undefined = undefined;
  readonly #use: FieldUse;
  #readText: ((exact: boolean) => string) | undefined;

  constructor(use: FieldUse) {
    const { call, open, name, declared, given, kind, whole } = (this.#use = use);
    this.name = name;
    this.id = open.addInput(name, isSet(given.id) ? textOf(given.id) : undefined);
    this.label = displayed(given.label ?? open.form.label(name));
    this.heading = Boolean(given.heading);
    this.content = given.content ? displayed(given.content) : undefined;
    this.required = Boolean(declared.options.required) && (whole?.required ?? true);
    const isOptional =
      given.optional ??
      (!this.required && kind !== "checkbox" && (kind !== "object" || declared.options.required === false));
    this.optional = isOptional ? open.page.translator.t("awning.field.optional") : undefined;
    this.hint = displayed((given.hint ?? open.form.hint(name)) || "") || undefined;
    this.hintId = this.hint && open.pageState.uniqueId(`${this.id}--hint`);
    this.group = GROUPS.has(kind);

    // The errors of an answer's boxes stand together, above them all.
    const errors = kind === "parts" ? errorsOfParts(use) : open.errorsOf(name);
    if (whole) this.errors = errors.map((error) => boundError(error));
    else if (errors.length > 0)
      ({ id: this.errorId, errors: this.errors, html: this.error } = fieldError(call, name, errors));
    this.invalid = errors.length > 0 || (whole !== undefined && !isOptional && open.errorsOf(whole.name).length > 0);
    if (whole && this.invalid) this.errorId = whole.errorId;
    this.describedBy = joinTokens(joinTokens(this.hintId, given["aria-describedby"]), this.errorId);

    if (kind === "parts" || kind === "object" || kind === "rows") this.parts = this.#bindParts();
    else if (kind === "select" || this.group) this.#bindChoices();
    else if (kind === "checkbox") this.#bindCheckbox();
    else if (kind === "file") this.#bindFile();
    else this.#bindText();
  }

  /** An own property, because a template cannot call a method. */
  readonly html = (): Html => {
    const html = this.#render();
    if (!this.heading || html.markup.includes("<h1")) return html;
    // The page counts on this field for its heading, and a replaced widget may know nothing of that.
    return new Html(`<h1>${contentOf(this.label)}</h1>${contentOf(this.content)}${html.markup}`);
  };

  #render(): Html {
    const { call, open, declared, widget } = this.#use;
    const render = (): Html => call.partial(FILES.get(widget) ?? `widgets/${widget}`, { field: this });
    const html = render();
    const read = this.#readText;
    if (!read || itemOf(declared)?.isPortable) return html;

    // A widget may write another type of input than it was given, and the type decides the notation of its text.
    if (html.markup.includes(`<input type="${this.type}" name="${this.name}"`)) return html;
    const written = inputTypeIn(html.markup, this.name);
    if (written === undefined || written === this.type) return html;
    const { type, text, exact } = textForInput(written, read);
    if (exact) open.exact.add(this.name);
    else open.exact.delete(this.name);
    this.value = text;
    return type === written ? render() : new Html(withTextInput(render().markup, this.name));
  }

  /** The attributes of one input: its state, then `defaults`, the declaration's, and the tag's own. */
  #inputAttributes(
    defaults: Attributes | undefined,
    describedBy: string | undefined,
    mayFocus = true,
  ): Record<string, unknown> {
    const { open, name, declared, given, kind } = this.#use;
    const attributes: Record<string, unknown> = {};
    if (this.invalid || isSet(given.class)) attributes.class = joinTokens(this.invalid && "error", given.class);
    if (this.invalid) attributes["aria-invalid"] = "true";
    if (describedBy) attributes["aria-describedby"] = describedBy;
    if (mayFocus && open.takesFocus(name, given, this.invalid)) attributes.autofocus = true;
    for (const key in defaults)
      if (!FOR_WIDGET.has(key))
        attributes[key] = key === "class" ? joinTokens(defaults.class, attributes.class) : defaults[key];
    const { on, autocomplete } = declared.options;
    if (autocomplete) attributes.autocomplete = autocomplete;
    // A row may be left blank, and `on` lets some buttons through.
    if (this.required && on === undefined && kind !== "checkboxes" && !name.includes("[")) attributes.required = true;
    copyOthers(attributes, given, OWN);
    return attributes;
  }

  #bindText(): void {
    const { open, name, declared, given, kind } = this.#use;
    const defaults = defaultAttributes(this.#use);
    const { maxWords } = declared.rules.options;
    if (maxWords) {
      this.maxWords = maxWords;
      this.counterId = open.pageState.uniqueId(`${this.id}--words`);
    }
    const attributes = this.#inputAttributes(
      kind === "textarea" ? { rows: 5, ...defaults } : defaults,
      maxWords ? joinTokens(this.counterId, this.describedBy) : this.describedBy,
    );
    const wantedType = textOf(given.type ?? defaults?.type) ?? "text";
    if (open.page.translator.direction === "rtl" && LEFT_TO_RIGHT.has(wantedType)) attributes.dir ??= "ltr";
    if (kind !== "textarea") this.#bindBox(attributes, defaults);
    if (isSet(given.maxlength)) attributes.maxlength = maxLengthOf(declared, given);
    this.attributes = new AttributeList(attributes);
    if (kind === "password") return void (this.type = "password");
    const read = textReader(open, name, declared, given);
    if (kind === "textarea") return void (this.value = textareaContent(read(false)));
    const { type, text, exact } = textForInput(wantedType, read);
    // The form marks a machine's type of input itself, when it finds one in the markup.
    if (exact && !isMachineInput(type)) open.markExact(name, declared);
    this.type = type;
    this.value = text;
    this.#readText = read;
  }

  /** The width of a one-line box, and what stands on each side of it. */
  #bindBox(attributes: Record<string, unknown>, defaults: Attributes | undefined): void {
    const { open, declared, given } = this.#use;
    const { options } = declared.rules;
    this.prefix = affixOf(open, given.prefix ?? options.prefix ?? defaults?.prefix);
    this.suffix = affixOf(open, given.suffix ?? options.suffix ?? defaults?.suffix);
    const size = given.width ?? given.size ?? options.width ?? defaults?.width ?? attributes.size;
    if (!size) return;
    attributes.size = size;
    this.width = Number(size) || undefined;
  }

  #bindCheckbox(): void {
    const { open, name, declared, given } = this.#use;
    open.markChoice(name, declared, given);
    const text = choiceText(open.form, name, given.value ?? true);
    this.type = "checkbox";
    this.value = open.form.seal(name, text);
    this.checked = isChosen(open, "checkbox", name, text, given.checked);
    this.attributes = new AttributeList(this.#inputAttributes(defaultAttributes(this.#use), this.describedBy));
  }

  #bindFile(): void {
    const { call, open, name, declared } = this.#use;
    this.type = "file";
    this.files = boundFiles(open, name);
    if (this.files.length > 0) this.fileList = call.partial("widgets/kept-files", { field: this });
    const { accept, multiple, required, ...others } = this.#inputAttributes(
      defaultAttributes(this.#use),
      this.describedBy,
    );
    const own = fileAttributes(declared, { accept, multiple, required }, this.files.length > 0);
    this.attributes = new AttributeList({ ...others, ...own });
  }

  #bindChoices(): void {
    const { open, name, declared, given, widget, kind } = this.#use;
    const { form, page, pageState } = open;
    open.markChoice(name, declared, given);
    const isSelect = kind === "select";
    const isList = declared.type === "list";
    const offers = offersOf(form, name, declared, given.options, page.translator.locale);
    // Without a blank option, a browser would answer with the first one on the person's behalf.
    const needsBlank = isSelect && !isList && !offers.some(({ text }) => text === "");
    if (needsBlank) offers.unshift({ text: "", label: page.translator.t("awning.field.choose") });
    const chosen = open.sourceOf(name).chosen(name, unescaped(given.value));
    const defaults = isSelect && isList ? { multiple: true } : defaultAttributes(this.#use);
    if (!isSelect) this.type = kind === "radios" ? "radio" : "checkbox";
    this.value = form.seal(name, chosen[0] ?? "");
    const own = this.#inputAttributes(defaults, this.describedBy, isSelect);
    if (widget === "autocomplete") {
      const [typed] = chosen;
      // Text that matched no option comes back as one, so that it is not lost.
      if (typed && !offers.some(({ text }) => text === typed)) {
        offers.splice(1, 0, { text: typed, label: typed });
        own["data-unmatched"] = true;
      }
      // The rules of a field without choices of its own might take such text for an answer, so the script keeps it back.
      own["data-autocomplete"] = declared.choices && !declared.options.encrypted ? "send" : "hold";
      own["data-choose"] = page.translator.t("awning.field.chooseListed");
      own["data-none"] = page.translator.t("awning.field.noMatches");
      own["data-found"] = page.translator.t("awning.field.matches", ["%{count}"]);
    }
    this.attributes = new AttributeList(own);
    const exclusives = exclusiveValuesOf(declared);
    const ticked = new Set(chosen.map(withLineFeeds));
    if (needsBlank) ticked.delete("");
    this.choices = offers.map(({ text, label, hint }, index) => {
      const id = index === 0 ? this.id : pageState.uniqueId(`${this.id}--option`);
      const hintId = hint && pageState.uniqueId(`${id}--hint`);
      // The fieldset carries the question's hint.
      const attributes = isSelect
        ? NO_ATTRIBUTES
        : new AttributeList(this.#inputAttributes(defaults, joinTokens(hintId, this.errorId)));
      const exclusive = exclusives.includes(text);
      const isDivided = index > 0 && exclusive !== exclusives.includes(offers[index - 1]?.text);
      const divider = isDivided ? page.translator.t("awning.field.or") : undefined;
      const value = form.seal(name, text);
      return {
        id,
        value,
        label,
        hint,
        hintId,
        checked: ticked.has(withLineFeeds(text)),
        exclusive,
        divider,
        attributes,
      };
    });
  }

  #bindMembers(): { html(): Html }[] {
    const { call, open, name, declared, given } = this.#use;
    const mayStayBlank = declared.options.required === false || given.required === false;
    return [...declared.members].flatMap(([key, { when }]) => {
      const memberName = `${name}.${key}`;
      const isAsked = when ? open.form.isAsked(memberName) : true;
      if (isAsked === false) return [];
      const member = bindField(call, open, memberName, mayStayBlank || !isAsked ? { required: false } : {});
      if (isAsked) return member;
      // The server numbers rows afresh, so a script could not tell which one is meant.
      const marked = name.includes("[") ? undefined : memberName;
      return { html: () => call.partial("widgets/follow-up", { name: marked, content: member.html() }) };
    });
  }

  #bindParts(): { html(): Html }[] {
    const { call, open, name, declared, kind } = this.#use;
    if (kind === "object") return this.#bindMembers();
    if (kind === "rows") {
      const rows = rowKeys(this.#use).map((key) => {
        const label = typeof key === "number" ? new Html(`${contentOf(this.label)} ${key + 1}`) : key;
        return bindField(call, open, name + spellKey(String(key)), { label, optional: false });
      });
      return isEditable(declared, this.#use.given) ? withRowButtons(this.#use, rows) : rows;
    }
    if (!declared.parts) {
      const fix = 'Leave out as: "parts", or use a type that has parts.';
      throw new AwningError("AWN_BAD_TEMPLATE", `The field "${name}" has no parts.`, { fix });
    }
    const { disabled, readonly } = this.#use.given;
    const parts = declared.partsIn(open.page.translator.locale);
    const hasRequiredPart = parts.some(({ options }) => options.required);
    this.inline = parts.length <= 2 ? !parts.some(isWide) : parts.every(isNarrow);
    const bound = parts.map(({ key, options }) => {
      const optional = options.required === false || (hasRequiredPart && !options.required);
      return bindField(call, open, `${name}.${key}`, { optional, disabled, readonly }, this);
    });
    // A link to the whole answer's error then puts the cursor in its first box.
    open.inputs.set(name, open.inputs.get(`${name}.${parts[0]?.key}`) ?? this.id);
    return bound;
  }
}

/** A type's attributes are meant for its own widget. Those of a one-line box suit any other such box too. */
function defaultAttributes({ declared, widget, kind }: FieldUse): Attributes | undefined {
  return kind === "text" || widget === declared.widget ? declared.attributes : undefined;
}

/** A prefix or suffix may be a bundle key. */
function affixOf({ page, form }: OpenForm, written: unknown): Text | undefined {
  if (!written) return undefined;
  return (typeof written === "string" && bundleText(page, form, written)) || displayed(written);
}

const widthOf = ({ attributes }: PreparedField): number => Number(attributes.width ?? attributes.size);
const isWide = (part: PreparedField): boolean => widthOf(part) > WIDEST_IN_ROW;
const isNarrow = (part: PreparedField): boolean => part.widget === "select" || widthOf(part) <= WIDEST_IN_ROW;

function errorsOfParts({ open, name }: FieldUse): OpenForm["errors"] {
  return open.errors.filter(({ field }) => field === name || field?.startsWith(`${name}.`));
}
