import { AwningError, type Place, type ProblemCode } from "../../support/errors.js";

export type KeyPath = readonly (string | number)[];

/** A definition as its file gave it. */
export interface Source {
  /** The file's path in wizards/, without the ending. */
  readonly name: string;
  readonly file: string;
  readonly value: unknown;
  placeOf(path: KeyPath): Place;
}

export function mistake(
  source: Source,
  path: KeyPath,
  what: string,
  fix?: string,
  code: ProblemCode = "AWN_BAD_WIZARD",
): AwningError {
  return new AwningError(code, what, { ...source.placeOf(path), fix });
}
