// What was typed into a post that cannot be taken, so that the person can copy it.
import type { ControllerRequest } from "../../actions/controller.js";
import type { PreparedField } from "../../forms/field.js";
import { itemOf } from "../../forms/formats.js";
import { bareName } from "../../forms/names.js";
import { BUTTONS } from "../definition/fields.js";
import type { Step, Wizard } from "../definition/wizard.js";
import { rootOf } from "../engine/answers.js";
import { everyStep, stepAt } from "../engine/steps.js";
import { labelsOf } from "./rows.js";
import { Texts } from "./texts.js";
import { ownNameOf } from "./under.js";

export interface TypedText {
  readonly label: string;
  readonly text: string;
}

/** A page names its secret inputs, since the definition that gets its post may no longer know them. */
const SECRET_INPUT = "_secret";

export function secretMarksOf({ pageForm }: Step): [string, string][] {
  return Object.values(pageForm.fields)
    .flatMap(secretNamesOf)
    .map((name) => [SECRET_INPUT, name]);
}

function secretNamesOf(field: PreparedField): string[] {
  if (field.isSecret || field.options.encrypted) return [field.bareName];
  return field.item ? secretNamesOf(field.item) : [...field.members.values()].flatMap(secretNamesOf);
}

export function typedTextOf(wizard: Wizard, request: ControllerRequest): TypedText[] {
  const step = stepAt(wizard.steps, request.input.path.get("_page") ?? "");
  return textOfInputs(wizard, request, step, (name) => hasLostStep(wizard, request) || asks(step, name));
}

/** Whether the post is from a form whose step is gone, or has become a loop. A loop's own page sends `_loop`. */
export function hasLostStep({ steps, pages }: Wizard, { input }: ControllerRequest): boolean {
  const page = input.path.get("_page");
  if (page === undefined || Object.values(pages).includes(page)) return false;
  const step = stepAt(steps, page);
  return !step || (step.steps !== undefined && !input.has("_loop"));
}

/** The text of the inputs that `step` lacks and another step has. */
export function movedTextOf(wizard: Wizard, request: ControllerRequest, step: Step): TypedText[] {
  return textOfInputs(wizard, request, step, (name) => !asks(step, name) && stepAsking(wizard, name) !== undefined);
}

function asks(step: Step | undefined, input: string): boolean {
  return step !== undefined && Object.hasOwn(step.pageForm.fields, rootOf(input));
}

function stepAsking({ steps }: Wizard, input: string): Step | undefined {
  return everyStep(steps).find(([, step]) => asks(step, input))?.[1];
}

function textOfInputs(
  wizard: Wizard,
  request: ControllerRequest,
  postedStep: Step | undefined,
  isWanted: (input: string) => boolean,
): TypedText[] {
  const { input } = request;
  if (!request.hasSourcePage) return [];
  const secrets = input.texts(SECRET_INPUT);
  const labelsByStep = new Map<Step, ReturnType<typeof labelsOf>>();
  return [...input.body.params.keys()].filter(isWanted).flatMap((posted) => {
    const text = input.texts(posted).join("\n");
    if (!text.trim() || secrets.includes(bareName(posted))) return [];
    const step = asks(postedStep, posted) ? postedStep : stepAsking(wizard, posted);
    if (!step) {
      const isControl = posted.startsWith("_") || BUTTONS.some((button) => button === posted);
      return isControl ? [] : { label: posted, text };
    }
    const name = ownNameOf(step, posted) ?? "";
    const field = itemOf(step.form.fieldAt(name));
    if (!field) return step === postedStep ? [] : { label: posted, text };
    if (field.isSecret || field.choices || field.options.encrypted) return [];
    // The earlier answers may be gone, so a label that quotes one goes without it.
    const labels =
      labelsByStep.get(step) ?? labelsOf(request, step, new Texts(wizard, request, step.guidance.quotable));
    labelsByStep.set(step, labels);
    return { label: labels.label(name), text };
  });
}
