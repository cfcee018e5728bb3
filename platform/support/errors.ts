/** Every mistake that Awning reports to a developer, with its usual fix. docs/errors.md lists the same codes. */
export const CATALOGUE = {
  AWN_MISSING_FOLDER: "Check the path, or create the folder.",
  AWN_BAD_FILE: "Correct the file's syntax.",
  AWN_UNKNOWN_SETTING: "Remove it, or put the application's own settings under params.",
  AWN_BAD_SETTING: "See docs/settings.md for the values that it takes.",
  AWN_BAD_SECRET: "Set AWNING_SECRET to 32 or more random characters, the same on every node.",
  AWN_LOAD_FAILED: "Correct the file, or move it out of the folders that Awning loads.",
  AWN_PORT_UNAVAILABLE: "Choose another with --port.",
  AWN_BAD_ACTION: "See docs/actions.md for the shape of an action.",
  AWN_BAD_URL_PATTERN: 'Write it like "/bugs/{id}/{$event}".',
  AWN_URL_CLASH: "Give one of them another url.",
  AWN_UNKNOWN_ACTION: "Run awning routes to list the actions.",
  AWN_UNKNOWN_EVENT: "Declare it under events.",
  AWN_BAD_RESOLUTION: "Return forward(), redirect(), json() or another resolution.",
  AWN_BAD_FIELD: "See docs/forms.md for the types and options of fields.",
  AWN_UNKNOWN_FIELD: "Declare it under fields.",
  AWN_BAD_EXPRESSION: "Write a Liquid condition, such as guests > 50.",
  AWN_BAD_EXTENSION: "See docs/extensions.md for what each kind needs.",
  AWN_EXTENSION_CLASH: "Rename or remove one of them.",
  AWN_UNKNOWN_EXTENSION: "Add a file that exports it to an extension folder.",
  AWN_SERVICE_CYCLE: "Move what they share into a service of its own.",
  AWN_SERVICE_FAILED: "Correct the service's create function.",
  AWN_BAD_BUNDLE: "A bundle maps flat keys to texts.",
  AWN_MISSING_MESSAGE: "Add it to that locale's bundle.",
  AWN_MISSING_VIEW: "Create the file in views/.",
  AWN_MISSING_LAYOUT: "Create the file in layouts/.",
  AWN_UNKNOWN_COMPONENT: "Add the component to the layout, or remove it here.",
  AWN_UNKNOWN_FILTER: "Add a filter extension of that name.",
  AWN_BAD_TEMPLATE: "Correct the template.",
  AWN_BLOCKED_BY_POLICY: "Move it to a file in public/, or change the policy under headers.",
  AWN_BAD_WIZARD: "See docs/wizards.md for the shape of a wizard.",
  AWN_DATABASE_UNAVAILABLE: "Check that the database runs and that this process may write to it.",
  AWN_NEWER_DATABASE: "Run the release that wrote it, or restore a backup.",
  AWN_MIGRATION_FAILED: "Correct the migration. Nothing of it was applied.",
  AWN_USAGE: "Run awning --help.",
} as const;

export type ProblemCode = keyof typeof CATALOGUE;

export interface Place {
  /** Relative to the application's folder where the file lies inside it. */
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

interface Details extends Place {
  /** Replaces the catalogue's fix, for example with `didYouMean`'s answer. */
  readonly fix?: string | undefined;
  readonly cause?: unknown;
}

/** A developer's mistake, worded as `CODE file:line: What is wrong. How to mend it.` */
export class AwningError extends Error {
  override readonly name: string = "AwningError";
  readonly code: ProblemCode;
  readonly what: string;
  readonly fix: string;
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(code: ProblemCode, what: string, { file, line, fix = CATALOGUE[code], cause }: Details = {}) {
    const place = file ? ` ${file}${line ? `:${line}` : ""}` : "";
    super(`${code}${place}: ${what} ${fix}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.what = what;
    this.fix = fix;
    this.file = file;
    this.line = line;
  }
}

/** The text of anything thrown, as one sentence that can stand inside another error. */
export function reasonOf(error: unknown): string {
  const [first = ""] = (error instanceof Error ? error.message : String(error)).split("\n");
  return /[.?!]$/.test(first) ? first : `${first}.`;
}
