type Write = (details: object | string, message?: string) => void;

/** The part of pino's logger that Awning and its applications use. */
export interface Log {
  readonly debug: Write;
  readonly info: Write;
  readonly warn: Write;
  readonly error: Write;
}
