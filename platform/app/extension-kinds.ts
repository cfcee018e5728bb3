import type { Converter, Formatter } from "../forms/converter.js";
import type { PopulationStrategy } from "../views/extension.js";

export const converter = <T>(definition: Converter<T>): Converter<T> => definition;
export const formatter = <T>(definition: Formatter<T>): Formatter<T> => definition;
export const populationStrategy = (definition: PopulationStrategy): PopulationStrategy => definition;
export interface LocalePicker {
  readonly name: string;
  /** A lower order is asked first. The default is 0. */
  readonly order?: number;
  pick(context: {
    readonly request: {
      param(name: string): string | undefined;
      header(name: string): string | undefined;
      cookie(name: string): string | undefined;
    };
    readonly response: { cookie(name: string, value: string, options?: { maxAge?: number }): void };
    readonly locales: readonly string[];
  }): string | undefined;
}
export const localePicker = (definition: LocalePicker): LocalePicker => definition;
