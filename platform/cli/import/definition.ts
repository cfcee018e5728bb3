// The JSON or YAML of the XGov form builder, of MHCLG's adapter to it, and of DEFRA's forms engine.
import { Ajv } from "ajv";
import { type DataFile, parseDataFile, textOfFile } from "../../support/data-file.js";
import { AwningError } from "../../support/errors.js";

export type Loose = Record<string, unknown>;

/** XGov allows a text for each language wherever it allows a text. */
export type SourceText = string | number | Record<string, string>;

export interface SourceItem extends Loose {
  id?: string;
  text?: SourceText;
  label?: SourceText;
  value?: string | number | boolean;
  description?: SourceText;
  hint?: SourceText | { text?: string };
  conditional?: { components?: SourceComponent[] };
  children?: SourceComponent[];
  extensions?: SourceComponent[];
}

export interface SourceComponent extends Loose {
  type: string;
  id?: string;
  name?: string;
  title?: SourceText;
  hint?: SourceText;
  shortDescription?: SourceText;
  content?: SourceText | { text?: SourceText; condition?: string }[];
  list?: string;
  values?: { list?: string; items?: SourceItem[] };
  options?: Loose;
  schema?: Loose;
  children?: SourceComponent[];
}

export interface SourceLink {
  path?: string;
  redirect?: string;
  condition?: string;
}

export interface SourcePage extends Loose {
  path: string;
  title?: SourceText;
  controller?: string;
  section?: string;
  condition?: string;
  components?: SourceComponent[];
  componentsAfter?: SourceComponent[];
  next?: SourceLink[];
  repeat?: { options?: { name?: string; title?: SourceText }; schema?: Loose };
  repeatField?: string;
  options?: Loose;
  config?: Loose;
}

export interface SourceForm extends Loose {
  name?: SourceText;
  engine?: string;
  startPage?: string;
  pages: SourcePage[];
  lists?: { id?: string; name?: string; items?: SourceItem[] }[];
  sections?: { id?: string; name?: string; title?: SourceText; hideTitle?: boolean }[];
  conditions?: Loose[];
  outputs?: Loose[];
  fees?: Loose[];
  metadata?: Loose;
}

const STRING = { type: "string" };
const OBJECT = { type: "object" };
const TEXT = { type: ["string", "number", "object"], additionalProperties: STRING };
const COMPONENTS = { type: "array", items: { $ref: "#/$defs/component" } };
const object = (properties: object, ...required: string[]): object => ({ ...OBJECT, properties, required });
const listOf = (items: object): object => ({ type: "array", items });
const ITEMS = listOf(
  object({
    text: TEXT,
    value: { type: ["string", "number", "boolean"] },
    conditional: object({ components: COMPONENTS }),
    children: COMPONENTS,
    extensions: COMPONENTS,
  }),
);
const PAGE = {
  path: STRING,
  title: TEXT,
  controller: STRING,
  section: STRING,
  condition: STRING,
  components: COMPONENTS,
  componentsAfter: COMPONENTS,
  next: listOf(object({ path: STRING, redirect: STRING, condition: STRING })),
  repeat: object({ options: object({ name: STRING }), schema: OBJECT }),
  options: OBJECT,
  config: OBJECT,
};
const COMPONENT = {
  type: STRING,
  name: STRING,
  title: TEXT,
  hint: TEXT,
  values: object({ items: ITEMS }),
  options: OBJECT,
  schema: OBJECT,
  children: COMPONENTS,
};
const FORM = {
  startPage: STRING,
  pages: { ...listOf(object(PAGE, "path")), minItems: 1 },
  lists: listOf(object({ items: ITEMS })),
  sections: listOf(object({ name: STRING, title: TEXT })),
  conditions: listOf(OBJECT),
  outputs: listOf(OBJECT),
  fees: listOf(OBJECT),
  metadata: OBJECT,
  specialPages: object({ confirmationPage: object({ customText: OBJECT, components: COMPONENTS }) }),
};
/** Only what the importer relies on. Each team has added keys of its own, which are listed and not refused. */
const hasShape = new Ajv({ allowUnionTypes: true }).compile<SourceForm>({
  ...object(FORM, "pages"),
  $defs: { component: object(COMPONENT, "type") },
});

export const isLoose = (value: unknown): value is Loose =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const looseOf = (value: unknown): Loose => (isLoose(value) ? value : {});

/** The designers write `""`, `false`, `[]` and `{}` for what was left alone. */
export function isSet(value: unknown): boolean {
  if (typeof value === "object" && value !== null) return Object.values(value).some(isSet);
  return value !== undefined && value !== null && value !== false && value !== "";
}

/** UKHSA carries values from a link's query in fields that a style hides. */
export const isHidden = ({ options }: SourceComponent): boolean => /display-none/.test(String(options?.classes));

/** The designers write a number as a number or as its text. */
export function numberOf(value: unknown): number | undefined {
  return /^-?\d+(\.\d+)?$/.test(String(value).trim()) ? Number(value) : undefined;
}

function isValidJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The designers write `""` or `[]` for an empty object in these places. */
const MAY_BE_BLANK = new Set<unknown>(["schema", "options", "values", "conditional", "metadata", "section", "hint"]);
const isBlank = (value: unknown): boolean => !isLoose(value) && !isSet(value);

type Keys = (string | number)[];

/** Something of the original that the wizard lacks, or has in another way. */
export interface ImportNote {
  readonly file: string;
  readonly line: number | undefined;
  /** The page's path and the component's name, where it has them. */
  readonly place: string;
  readonly what: string;
}

/** A definition that has been read, and the notes that are made about it. */
export class Original {
  readonly form: SourceForm;
  readonly #notes = new Map<string, ImportNote>();
  readonly #places = new WeakMap<object, { keys: Keys; names: string[] }>();

  constructor(
    readonly file: string,
    value: unknown,
    private readonly lineOf: (keys: Keys) => number | undefined,
    private readonly language: string,
  ) {
    // Both designers can export a definition inside a record about it.
    const wrapper = ["definition", "configuration"].filter(
      (key) => isLoose(looseOf(value)[key]) && !looseOf(value).pages,
    );
    const form = this.#index(wrapper[0] ? looseOf(value)[wrapper[0]] : value, wrapper.slice(0, 1), []);
    if (looseOf(form).pages === undefined) {
      const fix = looseOf(form).steps
        ? "It looks like a wizard already: copy it into wizards/."
        : "Give the form's own file.";
      throw new AwningError("AWN_BAD_FILE", 'It has no "pages", so it is not an XGov or DEFRA definition.', {
        file,
        fix,
      });
    }
    if (!hasShape(form)) {
      const { instancePath = "", message } = hasShape.errors?.[0] ?? {};
      const keys = instancePath
        .split("/")
        .slice(1)
        .map((key) => numberOf(key) ?? key);
      const line = lineOf([...wrapper, ...keys]);
      throw new AwningError("AWN_BAD_FILE", `${keys.join(".")} ${message}.`, {
        file,
        line,
        fix: "Correct the definition.",
      });
    }
    this.form = form;
  }

  static read(file: string, language: string): Original {
    const text = textOfFile(file, file);
    const isJson = /\.json$/i.test(file) || (!/\.ya?ml$/i.test(file) && /^\s*\{/.test(text));
    let data: DataFile;
    try {
      data = parseDataFile(text, file, { isJson });
    } catch (error) {
      if (!(error instanceof AwningError) || !isJson || !isValidJson(text)) throw error;
      // Awning's own files may not have a key twice. The form builders take the later one.
      const original = new Original(file, JSON.parse(text), () => undefined, language);
      original.note(original.form, `${error.what} The later one is taken.`);
      return original;
    }
    return new Original(file, data.value, data.lineOf, language);
  }

  /** A copy without nulls, each of whose objects has a known place. */
  #index(value: unknown, keys: Keys, outer: string[]): unknown {
    if (typeof value !== "object" || value === null) return value;
    const { path, name } = looseOf(value);
    const own = keys.at(-2) === "pages" ? path : typeof keys.at(-1) === "number" && name;
    const names = typeof own === "string" ? [...outer, own] : outer;
    const entries = (Array.isArray(value) ? [...value.entries()] : Object.entries(value))
      .filter(([key, each]) => each !== null && !(MAY_BE_BLANK.has(key) && isBlank(each)))
      .map(([key, each]) => [key, this.#index(each, [...keys, key], names)]);
    const copy = Array.isArray(value) ? entries.map(([, each]) => each) : Object.fromEntries(entries);
    this.#places.set(copy, { keys, names });
    return copy;
  }

  get notes(): ImportNote[] {
    return [...this.#notes.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  }

  /** A component that the importer makes up, whose notes belong to `at`. */
  standIn(at: object, component: SourceComponent): SourceComponent {
    this.#places.set(component, this.#places.get(at) ?? { keys: [], names: [] });
    return component;
  }

  /** `at` is a part of the form, and `key` one of its keys. */
  note(at: object, what: string, key?: string): void {
    const { keys = [], names = [] } = this.#places.get(at) ?? {};
    const line = this.lineOf(key === undefined ? keys : [...keys, key]);
    this.#notes.set(`${keys} ${what}`, { file: this.file, line, place: names.join(" "), what });
  }

  /** Notes each key that is set and not known. Values are left out, since some are secrets. */
  noteOthers(at: Loose | undefined, known: Iterable<string>, kind: string): void {
    const handled = new Set(known);
    for (const [key, value] of Object.entries(at ?? {})) {
      if (!handled.has(key) && isSet(value)) this.note(at as Loose, `The ${kind} "${key}" is not carried over.`, key);
    }
  }

  text(written: unknown): string {
    if (!isLoose(written)) return typeof written === "string" || typeof written === "number" ? String(written) : "";
    const language = [this.language, this.language.split("-")[0] as string, "en"].find((each) => each in written);
    if (Object.keys(written).length > 1) {
      this.note(
        this.form,
        "Some texts are in several languages. To take another, give this file as --translation too.",
      );
    }
    return this.text(language ? written[language] : Object.values(written)[0]);
  }

  /** The options of a question, or the lines of a List. Each version of the format has kept them in another place. */
  itemsOf({ list, values, options }: SourceComponent): SourceItem[] {
    const wanted = list ?? values?.list ?? options?.list;
    const named = this.form.lists?.find(({ id, name }) => wanted !== undefined && (id === wanted || name === wanted));
    return named?.items ?? values?.items ?? [];
  }
}
