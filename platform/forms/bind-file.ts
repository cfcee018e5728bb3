import type { Binding, Slot } from "./binding.js";
import { isEmptyParam } from "./blank-rows.js";
import { type Param, RefusedFile, type UploadedFile } from "./input.js";
import type { FilePlan } from "./plan.js";
import type { Posted } from "./posted.js";
import { fileTooBig, NOT_A_FILE, REQUIRED, uploadTooBig, wrongFileType } from "./refusals.js";

/** A page cannot fill a file input, so an empty one leaves the starting file where it is. */
export function bindFile(binding: Binding, slot: Slot<FilePlan>, posted: Posted | undefined, loaded: unknown): void {
  slot.start = loaded ?? null;
  slot.accept(slot.start);
  if (posted?.mismatch) return binding.refuse(slot, posted.mismatch);
  const sent = posted?.params.filter((param) => !isEmptyParam(slot.plan, param)) ?? [];
  const param = sent.find((each) => typeof each !== "string") ?? sent[0];
  if (param !== undefined) bindUpload(binding, slot, param);
  else if (slot.start === null && binding.requires(slot)) binding.refuse(slot, REQUIRED);
}

/** Size and type are checked even where nothing else is validated, since a file that binds may be kept. */
export function bindUpload(binding: Binding, slot: Slot<FilePlan>, param: Param): void {
  const { maxSize, accept } = slot.plan;
  slot.text = typeof param === "string" ? param : param.name;
  if (typeof param === "string") return binding.refuse(slot, NOT_A_FILE);
  if (param instanceof RefusedFile) return binding.refuse(slot, uploadTooBig(param.limit));
  if (param.size > maxSize) binding.refuse(slot, fileTooBig(maxSize));
  if (accept.length > 0 && !accept.some((type) => isOfType(param, type))) binding.refuse(slot, wrongFileType(accept));
  if (slot.refused) return;
  slot.accept(param);
  binding.withFile.push(slot);
  binding.checkExpressionLater(slot);
}

function isOfType(file: UploadedFile, accepted: string): boolean {
  if (accepted.startsWith(".")) return file.name.toLowerCase().endsWith(accepted);
  const [type = ""] = file.type.toLowerCase().split(";");
  return accepted.endsWith("/*") ? type.startsWith(accepted.slice(0, -1)) : type.trim() === accepted;
}
