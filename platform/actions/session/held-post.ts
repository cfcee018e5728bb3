// A post that a guard turned away waits in the session, and is shown again after the login.
import { itemOf } from "../../forms/formats.js";
import { UploadedFile } from "../../forms/input.js";
import type { Invocation } from "../lifecycle/invocation.js";
import { type Body, Refusal } from "../transport.js";
import { countAgainstAddress } from "./address-limit.js";
import { keepFiles, reportDroppedFile } from "./kept-files.js";
import { randomId } from "./keys.js";
import { OWN_KEY } from "./session.js";

interface HeldPost {
  readonly id: string;
  readonly action: string;
  /** Encrypted, since an answer may be a secret. */
  readonly params: string;
  /** The fields whose files there was no room for. */
  readonly dropped?: readonly string[];
  /** Set when the post passed a limit, which the person must still be told. */
  readonly cutShort?: readonly [
    reason: [number, string, readonly unknown[]],
    shortened: string[],
    droppedFiles: string[],
  ];
}

const KEY = `${OWN_KEY}held`;
/** When each held post's files were stored, and their bytes. They outlive a post that newer ones push out. */
const FILES_KEY = `${OWN_KEY}held-files`;
const MAX_HELD = 5;

/** Where to come back to. A posted form waits in the session, and the path shows it again. */
export async function returnPathOf(invocation: Invocation): Promise<string> {
  const { input, scope, context, isHeld, source } = invocation;
  if (input.isSafe || isHeld) return context.request.url;
  const { rawPath, search } = scope.head;
  if (!source) return rawPath;
  // The refusal leaves the post in the browser, which can send it again.
  if (!(await countAgainstAddress(scope, "held-posts"))) throw new Refusal(429, "awning.error.tooManyHeld");

  const earlier = scope.session.get<HeldPost[]>(KEY) ?? [];
  const held = await hold(invocation);
  scope.session.set(KEY, newestWithin([held, ...earlier], scope.runtime.config.limits.runText));
  return `${rawPath}${search ? `${search}&` : "?"}_held=${held.id}`;
}

/** When the request is the return to a held post, makes that post the input. It is shown, never handled. */
export function resumeHeldPost(invocation: Invocation): void {
  const { input, action, scope } = invocation;
  const id = input.isSafe ? input.text("_held") : undefined;
  if (id === undefined) return;
  const held = scope.session.get<HeldPost[]>(KEY)?.find((each) => each.id === id && each.action === action.name);
  const text = held && scope.runtime.keys.decrypt(held.params, KEY);
  if (!text) return;
  const params = new Map(JSON.parse(text) as [string, string[]][]);
  invocation.input = input.with({ body: { kind: "form", params, cutShort: cutShortOf(held) } });
  invocation.isHeld = true;
  for (const field of held.dropped ?? []) reportDroppedFile(invocation, field);
}

async function hold(invocation: Invocation): Promise<HeldPost> {
  const { input, action, scope, postedForm } = invocation;
  const { keys } = scope.runtime;
  const params = new Map<string, string[]>();
  const files = new Map<string, UploadedFile[]>();
  for (const [name, values] of input.body.params) {
    const field = itemOf(postedForm.fieldAt(name));
    const uploads = values.filter((value) => value instanceof UploadedFile);
    if (field?.isUpload) files.set(name, uploads);
    else if (!field?.isSecret) params.set(name, input.texts(name));
  }
  const kept = await keepWithinLimit(invocation, files);
  const tokens = [...kept.values()].flat().map(({ id }) => id);
  if (tokens.length) params.set("_kept", [...input.texts("_kept"), ...tokens]);

  const cut = input.body.cutShort;
  return {
    id: randomId(),
    action: action.name,
    params: keys.encrypt(JSON.stringify([...params]), KEY),
    dropped: [...files].filter(([name, sent]) => sent.length > (kept.get(name)?.length ?? 0)).map(([name]) => name),
    cutShort: cut && [
      [cut.reason.status, cut.reason.key, cut.reason.params],
      [...cut.shortened],
      [...cut.droppedFiles],
    ],
  };
}

/** Keeps as many of the files as fit in `limits.runFiles`, beside those that the session holds already. */
async function keepWithinLimit(
  invocation: Invocation,
  files: Map<string, UploadedFile[]>,
): ReturnType<typeof keepFiles> {
  const { session, runtime } = invocation.scope;
  const { limits, session: lifetimes } = runtime.config;
  const now = Date.now();
  const stored = (session.get<[number, number][]>(FILES_KEY) ?? []).filter(([at]) => at + lifetimes.idle > now);
  const kept = await keepFiles(invocation, files, limits.runFiles - stored.reduce((sum, [, bytes]) => sum + bytes, 0));
  const bytes = [...kept.values()].flat().reduce((sum, { size }) => sum + size, 0);
  if (bytes) session.set(FILES_KEY, [...stored, [now, bytes]]);
  return kept;
}

/** The newest post always stays. */
function newestWithin(posts: readonly HeldPost[], bytes: number): HeldPost[] {
  let total = 0;
  return posts.slice(0, MAX_HELD).filter(({ params }, index) => (total += params.length) <= bytes || index === 0);
}

function cutShortOf({ cutShort }: HeldPost): Body["cutShort"] {
  if (!cutShort) return undefined;
  const [reason, shortened, droppedFiles] = cutShort;
  return { reason: new Refusal(...reason), shortened: new Set(shortened), droppedFiles: new Set(droppedFiles) };
}
