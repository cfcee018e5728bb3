import { STAGES } from "../../actions/index.js";
import { FIELD_TYPE_SCHEMA } from "../../forms/field-type.js";
import { AwningError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggestion.js";
import { type Extension, type Kind, KIND } from "./kinds.js";

/** For each kind: the function that it must have, then its other options. */
const MEMBERS: Readonly<Record<Kind, readonly [string, ...string[]]>> = {
  fieldType: ["convert", ...Object.keys(FIELD_TYPE_SCHEMA.properties as object)],
  converter: ["convert"],
  formatter: ["format", "accepts"],
  interceptor: ["intercept", "stages", "order", "appliesTo"],
  localePicker: ["pick", "order"],
  exceptionHandler: ["handle", "handles"],
  service: ["create", "scope", "needs", "ready", "close"],
  bundleFactory: ["load"],
  contextFactory: ["create"],
  populationStrategy: ["choose"],
  viewEngine: ["compile", "extension"],
  tag: ["render", "body", "liquid"],
  filter: ["filter"],
  finisher: ["finish", "check"],
  middleware: ["handle", "order"],
};

/** Finds what the compiler would, in an extension that was written in JavaScript or never compiled. */
export function checkExtension(extension: Extension, file: string): void {
  const kind = extension[KIND];
  const members = extension as unknown as Readonly<Record<string, unknown>>;
  const { name, stages, order, handles, scope } = members;
  const refuse = (what: string, fix?: string): never => {
    const subject = typeof name === "string" && name ? `The ${kind} "${name}"` : `The ${kind}`;
    throw new AwningError("AWN_BAD_EXTENSION", `${subject} ${what}.`, { file, fix });
  };

  const known = ["name", ...MEMBERS[kind]];
  const unknown = Object.keys(members).find((key) => !known.includes(key));
  if (unknown) refuse(`has no option "${unknown}"`, didYouMean(unknown, known));
  if (kind === "exceptionHandler" && typeof handles !== "function") refuse("needs a class as its handles");
  if (typeof name !== "string" || !name) refuse("needs a name");
  const [main] = MEMBERS[kind];
  if (typeof members[main] !== "function" && !members.liquid) refuse(`needs a ${main} function`);
  if (order !== undefined && !Number.isFinite(order)) refuse("needs a number as its order");
  if (![undefined, "application", "request"].includes(scope as string))
    refuse("needs application or request as its scope");
  if (kind === "viewEngine" && typeof members.extension !== "string") refuse('needs an extension, such as ".eta"');
  if (kind !== "interceptor") return;

  const everyStage = `The stages are ${STAGES.join(", ")}.`;
  if (!Array.isArray(stages) || !stages.length) refuse("needs a list of stages", everyStage);
  for (const stage of stages as string[]) {
    if (!STAGES.includes(stage as never))
      refuse(`names the stage "${stage}"`, didYouMean(String(stage), STAGES) ?? everyStage);
  }
}
