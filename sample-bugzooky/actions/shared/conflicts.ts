import { type Context, localizableError, type Resolution, sourcePage } from "awning";
import { uncontested } from "../../tracker/changes.js";
import type { Bug, BugDetails } from "../../tracker/types.js";

interface Edit {
  /** Where the edit is in the form, such as `bug` or `bugs[2]`. */
  readonly name: string;
  readonly values: Partial<BugDetails> & { version: number | null };
  readonly stored: Bug;
}

/**
 * If someone saved any of these bugs after the form was drawn, returns to the form and shows what they changed. The
 * form keeps what its own author changed and takes the rest from the other edit, so saving again loses neither.
 */
export async function showConflicts(
  context: Context<unknown>,
  edits: readonly Edit[],
): Promise<Resolution | undefined> {
  const conflicts = [];
  const refresh: string[] = [];
  for (const { name, values, stored } of edits) {
    if (values.version === null || values.version === stored.version) continue;
    const entries = await context.services.history.editsSince(stored, values.version);
    const theirs = {
      ...uncontested(
        values,
        entries.flatMap(({ changes }) => changes),
      ),
      version: stored.version,
    };
    Object.assign(values, theirs);
    refresh.push(...Object.keys(theirs).map((key) => `${name}.${key}`));
    conflicts.push({ bug: stored, entries });
    context.errors.addGlobal(localizableError("conflict.error", String(stored.id)));
  }
  return conflicts.length ? sourcePage({ status: 409, data: { conflicts }, refresh }) : undefined;
}
