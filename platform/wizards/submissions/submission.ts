import { buffer } from "node:stream/consumers";
import { randomId, StoredUpload } from "../../actions/controller.js";
import type { PreparedField, PreparedFields } from "../../forms/field.js";
import type { Values } from "../../forms/form.js";
import { isRecord } from "../../forms/starting-values.js";
import { WEBHOOK_JOB, type WebhookData } from "../../store/jobs.js";
import { addSubmission, filesOfSubmission } from "../../store/wizards/submissions.js";
import type { Submission } from "../definition/finisher.js";
import type { Step } from "../definition/wizard.js";
import { NestedAnswers } from "../engine/answers.js";
import type { Visit } from "../engine/path.js";
import type { ShownRun } from "../pages/page.js";
import { mailOf } from "./email.js";
import type { RunReview } from "./review.js";

/** A step on the path, with the values of each of its items. */
export type AnsweredStep = readonly [visit: Visit<Step>, items: readonly Values[]];

export function submissionOf(
  run: ShownRun,
  answered: readonly AnsweredStep[],
  { texts, ...kept }: RunReview,
): Submission {
  const { store, session, context, queues } = run.request;
  const { reference: id, wizard, record } = run.info;
  const { locale } = context;
  const finishedAt = Date.now();
  const nested = new NestedAnswers();
  const answers = nested.all;
  const files = new Set<StoredUpload>();
  for (const [{ step, address, items }, checked] of answered) {
    const values = step.steps
      ? items.map(({ entry }) => nested.ofItem(address, entry.id))
      : checked.map((each) => outgoing(step.form.fields, each, files));
    nested.add(address, step, values);
  }

  const copy = { id, wizard, locale, finishedAt: new Date(finishedAt), ...kept };

  return {
    copy,
    async store() {
      for (const file of files) await store.files.move(file.id, filesOfSubmission(id));
      const about = { id, wizard, finishedAt, locale, record, version: run.wizard.version, user: session.user };
      const json = toJson(answers, (file) => ({ id: file.id }));
      await addSubmission(store, { ...about, answers: json, review: JSON.stringify(kept) });
    },
    async mail(options) {
      const message = mailOf(run, texts, copy, JSON.parse(toJson(answers, () => ({}))) as Values, options);
      if (message) await queues.sendMail(message, copy);
    },
    async send({ url, secretEnv }) {
      // The run's files are deleted with it, so the message carries them.
      const contents = new Map<StoredUpload, string>();
      for (const file of files) contents.set(file, (await buffer(file.stream())).toString("base64"));
      const timestamp = new Date(finishedAt).toISOString();
      const message = { type: "wizard.finished", timestamp, data: { wizard, id, finishedAt: timestamp, answers } };
      const body = toJson(message, (file) => ({ content: contents.get(file) }));
      const data: WebhookData = { url, secretName: secretEnv, body };
      await queues.addJob(WEBHOOK_JOB, data, { submission: id }, `msg_${randomId()}`);
    },
  };
}

/** Leaves the secrets out, and notes the files. */
function outgoing(fields: PreparedFields, values: Values, files: Set<StoredUpload>): Values {
  const kept = Object.entries(fields).filter(([name, field]) => name in values && !holdsOnlySecrets(field));
  return Object.fromEntries(kept.map(([name, field]) => [name, outgoingValue(field, values[name], files)]));
}

function outgoingValue({ fields, item }: PreparedField, value: unknown, files: Set<StoredUpload>): unknown {
  if (value instanceof StoredUpload) files.add(value);
  if (fields && isRecord(value)) return outgoing(fields, value, files);
  if (item && Array.isArray(value)) return value.map((each) => outgoingValue(item, each, files));
  if (!item || !isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, outgoingValue(item, each, files)]));
}

function holdsOnlySecrets({ isSecret, item }: PreparedField): boolean {
  return item ? holdsOnlySecrets(item) : isSecret;
}

/** A `bigint` is written as a string of digits, which no JSON reader rounds. */
function toJson(value: unknown, moreOf: (file: StoredUpload) => object): string {
  return JSON.stringify(value, function (this: Values, key, each: unknown) {
    const original = this[key];
    if (original instanceof StoredUpload) return { ...original.toJSON(), ...moreOf(original) };
    return typeof each === "bigint" ? String(each) : each;
  });
}
