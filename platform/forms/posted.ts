import type { Message } from "../support/message.js";
import type { FormInput, Param } from "./input.js";
import { parseName, type Segment } from "./names.js";
import { type ObjectPlan, type Plan, takesParams } from "./plan.js";

/** What a request says about one declared field. A field that it does not mention has none. */
export class Posted {
  params: readonly Param[] = [];
  /** By member name, index or key. */
  parts: Map<string, Posted> | undefined;
  shown = false;
  exact = false;
  fromJson = false;
  /** Why a JSON value cannot be this field's. */
  mismatch: Message | undefined;

  /** `spelling` is the last segment of the name, as the page wrote it, so that the page finds its errors. */
  constructor(readonly spelling: string) {}

  part(key: string, spelling: string): Posted {
    this.parts ??= new Map();
    let part = this.parts.get(key);
    if (!part) this.parts.set(key, (part = new Posted(spelling)));
    return part;
  }
}

interface Target {
  readonly plan: Plan;
  readonly segments: readonly Segment[];
}

// Fifteen digits are still an exact number.
const INDEX = /^\d{1,15}$/;

/** The declared field that a name points to. */
export function resolve(form: ObjectPlan, name: string, depth: number): Target | undefined {
  const segments = parseName(name, depth);
  if (!segments) return undefined;
  let plan: Plan | undefined = form;
  for (const segment of segments) {
    plan = partOf(plan, segment);
    if (!plan) return undefined;
  }
  return { plan, segments };
}

function partOf(plan: Plan, { key, inBrackets }: Segment): Plan | undefined {
  if (plan.kind === "object") return inBrackets ? undefined : plan.members.get(key);
  if (plan.kind === "list") return inBrackets && INDEX.test(key) ? plan.item : undefined;
  if (plan.kind === "map") return inBrackets && key !== "__proto__" ? plan.item : undefined;
  return undefined;
}

/** Sorts a request's parameters into the shape of the form, and leaves out those that name no field. */
export function readParams(form: ObjectPlan, { params, shown, exact }: FormInput, depth: number): Posted {
  const root = new Posted("");
  for (const [name, values] of params) {
    const posted = values.length > 0 ? postedAt(root, form, name, depth) : undefined;
    if (!posted) continue;
    posted.params = posted.params.length === 0 ? values : posted.params.concat(values);
    posted.exact ||= exact?.has(name) ?? false;
  }
  for (const name of shown ?? []) {
    const posted = postedAt(root, form, name, depth);
    if (posted) posted.shown = true;
  }
  return root;
}

function postedAt(root: Posted, form: ObjectPlan, name: string, depth: number): Posted | undefined {
  const member = form.members.get(name);
  if (member) return takesParams(member) ? root.part(name, name) : undefined;
  const target = resolve(form, name, depth);
  if (!target || !takesParams(target.plan)) return undefined;
  let plan: Plan = form;
  let posted = root;
  for (const segment of target.segments) {
    posted = posted.part(plan.kind === "list" ? String(Number(segment.key)) : segment.key, segment.spelling);
    plan = partOf(plan, segment) as Plan;
  }
  return posted;
}
