// One question of the original as a field's declaration.
import type { AskedQuestion } from "./branching.js";
import {
  isHidden,
  isLoose,
  type Loose,
  looseOf,
  numberOf,
  type Original,
  type SourceComponent,
  type SourceItem,
} from "./definition.js";
import { unusedName } from "./names.js";
import { sameWords, type Texts } from "./texts.js";

/** A field as the wizard's YAML has it. */
export interface ImportedField extends Loose {
  type: string;
  label?: string;
  hint?: string;
  short?: string;
  content?: string;
  when?: string;
  values?: string[];
  labels?: Record<string, string>;
  hints?: Record<string, string>;
  errors?: Record<string, string>;
  item?: ImportedField;
  fields?: Record<string, ImportedField>;
}

export interface ImportedQuestion extends Pick<AskedQuestion, "kind" | "options"> {
  readonly field: ImportedField;
  /** The questions that an option reveals. */
  readonly followUps: { value: string; component: SourceComponent }[];
}

const CONTENT = /^(Para|Html|Markdown|Details|InsetText|WarningText|List|FlashCard|NotificationBanner)$/;
/** Nobody types an answer to these. */
const NOT_ASKED = /^(HiddenField|PaymentField|ContextComponent|TrackingField)$/;

export const isContent = ({ type, content }: SourceComponent): boolean =>
  CONTENT.test(type) || (content !== undefined && !type.endsWith("Field"));

export const isQuestion = (component: SourceComponent): boolean =>
  !isContent(component) &&
  !NOT_ASKED.test(component.type) &&
  !isHidden(component) &&
  (component.type.endsWith("Field") || Boolean(component.name && component.title));

const COMPONENT_KEYS =
  "type id name title hint shortDescription errorDescription list values options schema content subType nameHasError children";
/** Options that change only the look, or that are read elsewhere. */
const LOOKS =
  "hideTitle optionalText classes bold divider exposeToContext isMultiInput showNoScriptWarning noReturnUrlOnSummaryPage list instructionText";

/** Joi's names for errors, and Awning's. */
const ERRORS: [RegExp, string][] = [
  [/\.(required|empty)$|^any\.only$/, "required"],
  [/^(number|date)\.min$/, "min"],
  [/^(number|date)\.max$/, "max"],
  [/^(string|array)\.(min|length)$/, "minLength"],
  [/^(string|array)\.max$/, "maxLength"],
  [/maxWords$/, "maxWords"],
  [/^string\.(pattern|regex)|^number\.precision$/, "mask"],
  [/\.(base|email|uri|format|integer)$|^nonNumeric$/, "invalid"],
];

const WIDTHS = new Map([
  ["one-quarter", 10],
  ["one-third", 10],
  ["one-half", 20],
  ["two-thirds", 30],
]);
const MOST_RADIOS = 6;

export function importQuestion(original: Original, texts: Texts, component: SourceComponent): ImportedQuestion {
  return new QuestionReader(original, texts, component).read();
}

class QuestionReader {
  readonly #used = new Set(LOOKS.split(" "));
  readonly #options = new Map<string, string>();
  readonly #followUps: ImportedQuestion["followUps"] = [];
  readonly #isRequired: boolean;

  constructor(
    private readonly original: Original,
    private readonly texts: Texts,
    private readonly component: SourceComponent,
  ) {
    this.#isRequired = ![false, "false"].includes(this.#setting("required") as string);
  }

  read(): ImportedQuestion {
    const { original, texts, component } = this;
    const [kind, { type, ...rules }] = this.#typed();
    const label = texts.plain(component.title, component);
    const short = texts.plain(component.shortDescription || component.errorDescription, component);
    const field: ImportedField = {
      type,
      label: label || undefined,
      short: short && !sameWords(short, label) ? short : undefined,
      hint: texts.markdown(component.hint, component) || undefined,
      required: this.#isRequired || undefined,
      ...rules,
    };
    field.errors = this.#errors(field);
    original.noteOthers(component, COMPONENT_KEYS.split(" "), "key");
    original.noteOthers(component.options, this.#used, "option");
    original.noteOthers(component.schema, this.#used, "rule");
    return { field, kind, options: this.#options, followUps: this.#followUps };
  }

  /** The teams do not agree on which settings are `options` and which are `schema`. */
  #setting(key: string): unknown {
    this.#used.add(key);
    return [this.component.schema?.[key], this.component.options?.[key]].find(
      (value) => value !== undefined && value !== "",
    );
  }

  #number(key: string): number | undefined {
    return numberOf(this.#setting(key));
  }

  #text(key: string): string | undefined {
    return this.texts.plain(this.#setting(key), this.component) || undefined;
  }

  #note(what: string): void {
    this.original.note(this.component, what);
  }

  #typed(): [AskedQuestion["kind"], ImportedField] {
    const { type } = this.component;
    // Awning needs to be told that the parts of an answer may all be left blank.
    const required = this.#isRequired;
    switch (type) {
      case "TextField":
        return ["text", { type: "string", ...this.#lengths(), ...this.#box() }];
      case "MultilineTextField":
      case "FreeTextField":
        return [
          "text",
          {
            type: "text",
            ...this.#lengths(),
            maxWords: this.#number("maxWords") || undefined,
            rows: this.#number("rows") || undefined,
          },
        ];
      case "EmailAddressField":
        return ["text", { type: "email", ...this.#lengths(), ...this.#box() }];
      case "TelephoneNumberField":
        return ["text", { type: "phone", country: "GB", ...this.#box() }];
      case "WebsiteField":
        return ["text", { type: "url", ...this.#lengths(), ...this.#box() }];
      case "NumberField":
        return ["number", this.#numeric()];
      case "YesNoField":
        return this.#yesOrNo();
      case "DeclarationField": {
        this.#options.set("true", "true").set("false", "false");
        const label = this.#text("declarationConfirmationLabel") ?? "I understand and agree";
        return [
          "boolean",
          {
            type: "boolean",
            as: required ? "checkbox" : undefined,
            label,
            short:
              this.texts.plain(this.component.shortDescription ?? this.component.title, this.component) || undefined,
          },
        ];
      }
      case "RadiosField":
      case "SelectField":
      case "AutocompleteField":
      case "CheckboxesField":
        return this.#choice();
      case "DatePartsField":
      case "DateField":
        return ["date", { type: "date", as: "parts", ...this.#dateLimits() }];
      case "MonthYearField":
        return ["other", { type: "month", min: this.#text("earliestMonthYear"), max: this.#text("latestMonthYear") }];
      case "TimeField":
        return ["other", { type: "time" }];
      case "DateTimeField":
      case "DateTimePartsField":
        return ["date", { type: "datetime" }];
      case "UkAddressField":
        return ["other", { type: "address", country: "GB", required }];
      case "FileUploadField":
      case "ClientSideFileUploadField":
        return ["other", this.#files()];
      case "EastingNorthingField":
        return ["other", this.#pair("integer", { easting: [0, 700000], northing: [0, 1300000] })];
      case "LatLongField":
        return ["other", this.#pair("decimal", { latitude: [49, 61], longitude: [-14, 2] })];
      case "OsGridRefField":
        return [
          "text",
          { type: "string", mask: "[A-Za-z]{2} ?(\\d{3} ?\\d{3}|\\d{4} ?\\d{4}|\\d{5} ?\\d{5})", ...this.#box() },
        ];
      case "NationalGridFieldNumberField":
        return ["text", { type: "string", mask: "[A-Za-z]{2} ?\\d{4} ?\\d{4}", ...this.#box() }];
      default:
        this.#note(`Awning has nothing like ${type}, so it is asked as text.`);
        return ["text", { type: "string" }];
    }
  }

  #box(): Loose {
    const classes = String(this.#setting("classes"));
    const width =
      numberOf(/input--width-(\d+)/.exec(classes)?.[1]) ?? WIDTHS.get(/!-width-([a-z-]+)/.exec(classes)?.[1] ?? "");
    return {
      prefix: this.#text("prefix"),
      suffix: this.#text("suffix"),
      width,
      autocomplete: this.#text("autocomplete"),
    };
  }

  #limits(): [min: number | undefined, max: number | undefined] {
    const exact = this.#number("length");
    const [min, max] = [this.#number("min") ?? exact, this.#number("max") ?? exact];
    if (min === undefined || max === undefined || min <= max) return [min, max];
    this.#note(`Its min of ${min} is above its max of ${max}, so both are left out.`);
    return [undefined, undefined];
  }

  #lengths(): Loose {
    const [minLength, maxLength] = this.#limits().map((limit) => (limit && limit > 0 ? Math.floor(limit) : undefined));
    const regex = this.#setting("regex");
    if (typeof regex !== "string") return { minLength, maxLength };
    try {
      new RegExp(regex);
    } catch {
      this.#note(`Its pattern ${regex} is not a regular expression, and is left out.`);
      return { minLength, maxLength };
    }
    // A mask must match the whole text, where the original's pattern may match any part.
    const isWhole =
      /^\^.*\$$/s.test(regex) &&
      !regex
        .replace(/\\.|\[[^\]]*\]/g, "")
        .replace(/\(.*\)/s, "")
        .includes("|");
    return { minLength, maxLength, mask: isWhole ? regex.slice(1, -1) : `[^]*(?:${regex})[^]*` };
  }

  #numeric(): ImportedField {
    const box = this.#box();
    const precision = this.#number("precision");
    const [min, max] = this.#limits();
    if (precision === 0) return { type: "integer", min: min && Math.ceil(min), max: max && Math.floor(max), ...box };
    if (box.prefix === "£" && (precision ?? 2) === 2)
      return { type: "money", currency: "GBP", min, max, ...box, prefix: undefined };
    return { type: "decimal", min, max, mask: precision && `[^.]*(\\.\\d{0,${precision}})?`, ...box };
  }

  #yesOrNo(): [AskedQuestion["kind"], ImportedField] {
    this.#options.set("true", "true").set("false", "false");
    if (this.#isRequired) return ["boolean", { type: "boolean" }];
    // An optional boolean is a checkbox, which could not tell "no" from no answer.
    const labels = { true: "awning.field.yes", false: "awning.field.no" };
    return ["choice", { type: "enum", as: "radios", values: ["true", "false"], labels }];
  }

  #dateLimits(): Loose {
    const limit = (key: string, sign: string): string | undefined => {
      const days = this.#number(key);
      return days === undefined ? undefined : days ? `today ${sign} ${days} days` : "today";
    };
    const fixed = (key: string): string | undefined => /^\d{4}-\d\d-\d\d/.exec(String(this.#setting(key)))?.[0];
    return {
      min: fixed("earliestDate") ?? limit("maxDaysInPast", "-"),
      max: fixed("latestDate") ?? limit("maxDaysInFuture", "+"),
    };
  }

  #pair(type: string, ranges: Record<string, [number, number]>): ImportedField {
    const members = Object.entries(ranges).map(([name, range]) => {
      const { min = range[0], max = range[1] } = looseOf(this.#setting(name));
      return [name, { type, required: true, min, max, width: 10 }];
    });
    return { type: "object", required: this.#isRequired, fields: Object.fromEntries(members) };
  }

  #files(): ImportedField {
    const { maxFiles, maxFilesize, acceptedFiles = this.#setting("accept") } = looseOf(this.#setting("dropzoneConfig"));
    const types = String(acceptedFiles ?? "")
      .split(",")
      .map((each) => each.trim().replace(/^\w+$/, ".$&"));
    const accept = [...new Set(types.filter(Boolean))];
    const megabytes = numberOf(maxFilesize);
    const file = {
      type: "file",
      maxSize: megabytes ? `${megabytes}mb` : undefined,
      accept: accept.length ? accept : undefined,
    };
    const least = this.#number("minimumRequiredFiles");
    const [min = least, max = numberOf(maxFiles)] = this.#limits();
    // MHCLG's upload is optional unless it has a least number of files.
    const required = (this.component.type === "FileUploadField" ? this.#isRequired : Boolean(least)) || undefined;
    // DEFRA's upload has a page of its own, which takes several files unless it is told otherwise.
    const page = this.original.form.pages.find(({ components }) => components?.includes(this.component));
    const usual = this.#setting("multiple") === true || page?.controller === "FileUploadPageController" ? Infinity : 1;
    const takesSeveral = (max ?? usual) > 1 || (min ?? 1) > 1;
    if (!takesSeveral) return { ...file, required };
    const minLength = (min ?? 0) > 1 ? min : undefined;
    return {
      type: "list",
      required: required ?? (minLength && false),
      minLength,
      maxLength: max || undefined,
      item: file,
    };
  }

  #choice(): [AskedQuestion["kind"], ImportedField] {
    const { original, component } = this;
    const [labels, hints] = [new Map<string, string>(), new Map<string, string>()];
    let exclusive = this.#setting("behaviour") === "exclusive" ? this.#setting("behaviourItemValue") : undefined;
    for (const item of original.itemsOf(component)) {
      const value = this.#addOption(item, labels);
      if (value === undefined) continue;
      const written = item.description || (isLoose(item.hint) && item.hint.text) || item.hint;
      const hint = this.texts.hint(this.texts.markdown(written, item));
      if (hint) hints.set(value, hint);
      const [isExclusive, asks] = [/exclusive/i, /question/i].map(
        (kind) => item.extensions?.filter(({ type }) => kind.test(type)) ?? [],
      );
      if (isExclusive?.length || item.behaviour === "exclusive") exclusive = value;
      const revealed = [...(item.conditional?.components ?? []), ...(item.children ?? [])];
      for (const extra of asks ?? []) revealed.push(original.standIn(extra, { ...extra, type: "TextField" }));
      this.#followUps.push(...revealed.map((followUp) => ({ value, component: followUp })));
      if (item.condition) this.#note(`The option "${value}" is always offered: its condition is not carried over.`);
    }
    const values = [...this.#options.keys()];
    if (!values.length) {
      this.#note("It has no list of options, so it is asked as text.");
      return ["text", { type: "string" }];
    }
    const recordOf = (entries: [string, string][]): Record<string, string> | undefined =>
      entries.length ? Object.fromEntries(entries) : undefined;
    const options = {
      values,
      labels: recordOf([...labels].filter(([value, label]) => label !== value.trim())),
      hints: recordOf([...hints]),
    };
    if (component.type === "CheckboxesField") {
      const [minLength, maxLength] = this.#limits().map((limit) => limit || undefined);
      const item = { type: "enum", ...options };
      const required = this.#isRequired || (minLength && false);
      return [
        "choices",
        {
          type: "list",
          required,
          minLength,
          maxLength,
          item,
          exclusive: values.find((value) => value === String(exclusive)),
        },
      ];
    }
    const as = { RadiosField: "radios", SelectField: "select" }[component.type] ?? "autocomplete";
    const usual = this.#isRequired && values.length <= MOST_RADIOS ? "radios" : "select";
    return ["choice", { type: "enum", as: as === usual ? undefined : as, ...options }];
  }

  /** Gives its value in the wizard, unless it is a blank line or a repeat. */
  #addOption(item: SourceItem, labels: Map<string, string>): string | undefined {
    const written = String(item.value ?? "");
    const label = this.texts.plain(item.text ?? item.label, item) || written.trim();
    if (!label || labels.get(written) === label) return undefined;
    const isTaken = (value: string): boolean => [...labels.keys()].some((other) => other.trim() === value.trim());
    const value = written.trim() && !isTaken(written) ? written : unusedName(label, isTaken);
    if (value !== written) this.#note(`The option "${label}" has no value of its own, so its value is now "${value}".`);
    this.#options.set(value, written);
    labels.set(value, label);
    return value;
  }

  #errors(field: ImportedField): Record<string, string> | undefined {
    const errors: Record<string, string> = {};
    const applies = (rule: string): boolean => rule === "invalid" || field[rule] !== undefined;
    for (const [key, message] of Object.entries(looseOf(this.#setting("customValidationMessages")))) {
      const meant = ERRORS.find(([pattern]) => pattern.test(key))?.[1];
      // Awning's types have the patterns of phone numbers and e-mail addresses built in.
      const rule = meant === "mask" && !field.mask ? "invalid" : meant;
      const filled = this.original
        .text(message)
        .replace(/\{\{\s*#label\s*\}\}/g, () => field.short ?? field.label ?? "");
      const text = this.texts.plain(
        filled.replace(/\{\{\s*#limit\s*\}\}/g, () => String(field[rule ?? ""])),
        this.component,
      );
      if (rule && applies(rule) && text) errors[rule] ??= text;
      if (text && errors[rule ?? ""] !== text) this.#note(`Its message for ${key} has no use here: "${text}"`);
    }
    // This one is for every error.
    const general = this.#text("customValidationMessage");
    const rules = ["required", "invalid", "min", "max", "minLength", "maxLength", "maxWords", "mask"].filter(applies);
    if (general) for (const rule of rules) errors[rule] ??= general;
    return Object.keys(errors).length ? errors : undefined;
  }
}
