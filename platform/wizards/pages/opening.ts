// `opens` and `closes`.
import type { ControllerRequest } from "../../actions/controller.js";
import { localizableError, type Message } from "../../support/message.js";
import type { Wizard } from "../definition/wizard.js";

export interface Closure {
  /** Its texts are under `awning.wizard.NAME`. */
  readonly name: "notOpen" | "closed";
  /** The time of opening or closing, as the reader writes it. */
  readonly time: string;
  /** For a person who has begun. */
  readonly error: Message;
}

/** Undefined while the wizard is open. */
export function closureOf({ opens, closes }: Wizard, { context }: ControllerRequest): Closure | undefined {
  const isEarly = opens !== undefined && Date.now() < opens;
  if (!isEarly && (closes === undefined || Date.now() < closes)) return undefined;
  const name = isEarly ? "notOpen" : "closed";
  const format = { dateStyle: "long", timeStyle: "short", timeZone: context.config.timeZone } as const;
  const time = new Intl.DateTimeFormat(context.locale, format).format(isEarly ? opens : closes);
  return { name, time, error: localizableError(`awning.wizard.${name}.error`, time) };
}
