// How a step's form is worded. A label is often a whole question, so the default errors are instructions that can do
// without it, and name the field only where the grammar is known to fit.
import type { FormWording } from "../../actions/controller.js";
import type { PreparedField } from "../../forms/field.js";
import { itemOf } from "../../forms/formats.js";
import { languageOf } from "../../i18n/match-locale.js";
import { keyOf, type Message } from "../../support/message.js";
import type { Step } from "../definition/wizard.js";
import type { Texts } from "./texts.js";
import { ownNameOf } from "./under.js";

const PREFIX = "awning.wizard.error.";

/** The instruction for each of Stripes' messages that needs no choosing. */
const INSTRUCTIONS: Readonly<Record<string, string>> = {
  "validation.minlength.valueTooShort": "tooShort",
  "validation.maxlength.valueTooLong": "tooLong",
  "validation.mask.valueDoesNotMatch": "format",
  "validation.expression.valueFailedExpression": "check",
  "validation.expression.groupFailedExpression": "check",
  "validation.text.forbiddenCharacter": "invisible",
  "validation.file.fileTooBig": "fileTooBig",
  "validation.file.wrongType": "fileType",
  "validation.file.notAFile": "file",
  "converter.number.invalidNumber": "number",
  "converter.number.outOfRange": "digits",
  "converter.number.tooManyDigits": "digits",
  "converter.byte.outOfRange": "range",
  "converter.short.outOfRange": "range",
  "converter.integer.outOfRange": "range",
  "converter.long.outOfRange": "range",
  "converter.date.invalidDate": "date",
  "converter.datetime.skippedTime": "skippedTime",
  "converter.boolean.invalidBoolean": "yesOrNo",
  "converter.character.invalidCharacter": "oneCharacter",
  "converter.enum.notAnEnumeratedValue": "offered",
  "awning.wizard.notOffered": "offered",
  "converter.email.invalidEmail": "email",
  "converter.creditCard.invalidCreditCard": "card",
};
/** These have a second form, ending in `Named`, that takes the field's name. */
const WITH_NAME = new Set(["enter", "select", "format"]);
const MOMENT = /^(today|\d{4}-\d|\d\d?:\d)/;

export function wordingOfStep(texts: Texts, step: Step): FormWording {
  const isEnglish = languageOf(texts.request.translator.locale) === "en";
  return {
    fill: (text) => texts.fill(text),
    fillMarkdown: (text) => texts.fillMarkdown(text),
    hasSeveralQuestions: step.questions.length > 1 || step.questions.some(({ field }) => field.fields),
    instruction(message, { name, field, label, short }) {
      const kind = kindOf(message, step, ownNameOf(step, name) ?? name, field);
      if (kind === undefined) return undefined;
      const subject = WITH_NAME.has(kind) ? (isEnglish ? englishNameOf(label, short) : short) : undefined;
      const params = "params" in message ? message.params : [];
      return { message: { kind: "localizable", key: PREFIX + kind + (subject ? "Named" : ""), params }, subject };
    },
  };
}

function kindOf(message: Message, step: Step, name: string, field: PreparedField): string | undefined {
  const key = keyOf(message) ?? "";
  const item = itemOf(field) ?? field;
  const isChoice = item.choices !== undefined || Object.hasOwn(step.definition.options ?? {}, name);
  const isMoment = (limit: unknown): boolean => limit instanceof Date || MOMENT.test(String(limit));
  switch (key) {
    case "validation.required.valueNotPresent":
      if (item.isUpload) return "file";
      if (!isChoice) return "enter";
      if (field.item) return "selectSome";
      if (!field.isCheckbox) return "select";
      if ((step.questions.find((each) => each.name === name)?.as ?? field.widget) === "checkbox") return "tick";
      return field.options.labels ? "select" : "yesOrNo";
    case "validation.minlength.tooFewItems":
      return isChoice ? "selectMore" : "addMore";
    case "validation.maxlength.tooManyItems":
      return isChoice ? "selectFewer" : "addFewer";
    case "validation.minvalue.valueBelowMinimum":
      return isMoment(item.options.min) ? "later" : "more";
    case "validation.maxvalue.valueAboveMaximum":
      return isMoment(item.options.max) ? "earlier" : "less";
    default:
      return Object.hasOwn(INSTRUCTIONS, key) ? INSTRUCTIONS[key] : undefined;
  }
}

const DETERMINED =
  /^(your|the|their|his|her|its|our|an?|any|each|this|how|what|when|where|whether|which|who|why|if)\b/i;
const ASKS_FOR =
  /^(?:what(?: is|'s|’s| are| was| were)|(?:please )?(?:enter|give|provide|select|choose)) ((?:your|the|their|an?) [^.,:;?!]{1,60})[?.]?$/i;
/** Words that show a label to be a sentence, and no name. */
const OF_A_SENTENCE =
  /^(?:please|enter|give|provide|select|choose|tell|describe|explain|list|add|say|state|confirm|check|tick|upload|type|write|pick|repeat|re-?enter|set|create|rate|specify|summari[sz]e|outline|estimate|about|if|in|for|to|from|by|on|at|other)\b|\b(?:i|we|you|us|is|are|was|were|do|does|did|has|have|will|would|can|should|how|what|when|where|which|who|why)\b/i;
const NAME = /^[\p{L}\d][\p{L}\d'’ /-]{0,39}$/u;

/** What may follow "Enter": "your date of birth". Undefined where the label's grammar is not certain. */
function englishNameOf(label: string, short: string | undefined): string | undefined {
  if (short) return DETERMINED.test(short) || /['’]s\b/.test(short) ? inSentence(short) : `your ${inSentence(short)}`;
  const asked = ASKS_FOR.exec(label)?.[1];
  if (asked || !NAME.test(label) || OF_A_SENTENCE.test(label)) return asked;
  return (/ of /i.test(label) && !DETERMINED.test(label) ? "the " : "") + inSentence(label);
}

/** Lowers the capital that only starts a label, and those of a label that was made from a field's name. */
function inSentence(name: string): string {
  if (/^(\p{Lu}\p{Ll}+|\d+)( (\p{Lu}\p{Ll}+|\d+))*$/u.test(name)) return name.toLowerCase();
  const isOrdinary = DETERMINED.test(name) || !/^\S+ \p{Lu}\p{Ll}|^.\p{Lu}/u.test(name);
  return isOrdinary ? name.charAt(0).toLowerCase() + name.slice(1) : name;
}
