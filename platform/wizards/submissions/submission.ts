import { buffer } from "node:stream/consumers";
import { StoredUpload } from "../../actions/session/kept-files.js";
import { randomId } from "../../actions/session/keys.js";
import type { Field, Fields } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import { addDelivery } from "../../store/wizards/outbox.js";
import { addSubmission, filesOfSubmission } from "../../store/wizards/submissions.js";
import type { Submission } from "./finisher.js";
import type { Step } from "../wizard.js";
import { addAnswers } from "../runs/answers.js";
import type { Run } from "../runs/run.js";

/** A step on the path, with the values of each of its items. */
export type Answered = readonly [step: Step, items: readonly Values[]];

export function submissionOf(run: Run, answered: readonly Answered[]): Submission {
  const { store } = run.call.exchange.runtime;
  const { reference: id, wizard } = run.info;
  const finishedAt = Date.now();
  const answers: Values = {};
  const files = new Set<StoredUpload>();
  for (const [step, items] of answered)
    addAnswers(
      answers,
      step,
      items.map((values) => outgoing(step.form.fields, values, files)),
    );

  return {
    async store() {
      for (const file of files) await store.files.move(file.id, filesOfSubmission(id));
      await addSubmission(store, wizard, { id, finishedAt, answers: toJson(answers, (file) => ({ id: file.id })) });
    },
    async send({ url, secretEnv }) {
      // The run's files are deleted with it, so the message carries them.
      const contents = new Map<StoredUpload, string>();
      for (const file of files) contents.set(file, (await buffer(file.stream())).toString("base64"));
      const timestamp = new Date(finishedAt).toISOString();
      const message = { type: "wizard.finished", timestamp, data: { wizard, id, finishedAt: timestamp, answers } };
      const body = toJson(message, (file) => ({ content: contents.get(file) }));
      await addDelivery(store, { id: `msg_${randomId()}`, url, secretName: secretEnv, body });
    },
  };
}

/** Leaves the passwords out, and notes the files. */
function outgoing(fields: Fields, values: Values, files: Set<StoredUpload>): Values {
  const kept = Object.entries(fields).filter(([name, field]) => name in values && !holdsOnlyPasswords(field));
  return Object.fromEntries(kept.map(([name, field]) => [name, outgoingValue(field, values[name], files)]));
}

function outgoingValue({ fields, item }: Field, value: unknown, files: Set<StoredUpload>): unknown {
  if (value instanceof StoredUpload) files.add(value);
  if (fields && isRecord(value)) return outgoing(fields, value, files);
  if (item && Array.isArray(value)) return value.map((each) => outgoingValue(item, each, files));
  if (!item || !isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, outgoingValue(item, each, files)]));
}

export function holdsOnlyPasswords({ type, item }: Field): boolean {
  return item ? holdsOnlyPasswords(item) : type === "password";
}

/** A `bigint` is written as a string of digits, which no JSON reader rounds. */
function toJson(value: unknown, moreOf: (file: StoredUpload) => object): string {
  return JSON.stringify(value, function (this: Values, key, each: unknown) {
    const original = this[key];
    if (original instanceof StoredUpload) return { ...original.toJSON(), ...moreOf(original) };
    return typeof each === "bigint" ? String(each) : each;
  });
}
