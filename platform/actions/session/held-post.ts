import { UploadedFile } from "../../forms/input.js";
import type { Call } from "../lifecycle/call.js";
import { itemOf } from "../../forms/formats.js";
import { Input } from "../lifecycle/input.js";
import { keepFiles } from "./kept-files.js";
import { randomId } from "./keys.js";
import { OWN_KEY } from "./session.js";

interface Held {
  readonly id: string;
  readonly action: string;
  /** Encrypted, since an answer may be a secret. */
  readonly params: string;
}

const KEY = `${OWN_KEY}held`;
const MOST_HELD = 5;

/** Where to come back to. A posted form waits in the session, and the path shows it again. */
export async function returnPathOf(call: Call): Promise<string> {
  const { input, action, session } = call;
  if (input.isSafe || call.isHeld) return call.request.url;
  const { rawPath, search } = call.exchange.head;
  if (!call.source) return rawPath;

  const params = new Map<string, string[]>();
  const files = new Map<string, UploadedFile[]>();
  for (const [name, values] of input.body.params) {
    const type = itemOf(action.formOf(call).fieldAt(name))?.type;
    if (type === "file")
      files.set(
        name,
        values.filter((value) => value instanceof UploadedFile),
      );
    else if (type !== "password") params.set(name, input.texts(name));
  }
  const tokens = [...(await keepFiles(call, files)).values()].flat().map(({ id }) => id);
  if (tokens.length) params.set("_kept", [...input.texts("_kept"), ...tokens]);

  const { keys } = call.exchange.runtime;
  const held: Held = { id: randomId(), action: action.name, params: keys.encrypt(JSON.stringify([...params]), KEY) };
  session.set(KEY, [held, ...(session.get<Held[]>(KEY) ?? [])].slice(0, MOST_HELD));
  return `${rawPath}${search ? `${search}&` : "?"}_held=${held.id}`;
}

/** When the request is the return to a held post, makes that post the call's input. It is shown, never handled. */
export function resumeHeldPost(call: Call): void {
  const { input, action, session } = call;
  const id = input.isSafe ? input.text("_held") : undefined;
  if (id === undefined) return;
  const held = session.get<Held[]>(KEY)?.find((each) => each.id === id && each.action === action.name);
  const text = held && call.exchange.runtime.keys.decrypt(held.params, KEY);
  if (!text) return;
  const params = new Map(JSON.parse(text) as [string, string[]][]);
  call.input = new Input(input.method, input.route, input.query, { kind: "form", params });
  call.isHeld = true;
}
