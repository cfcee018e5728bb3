// Checks a field when it is left, by the server's own rules, and shows a follow-up question only when it is asked.
// The page works without this.

// A field hides the member of its form that has its name, and a named form or image that of the document. So members
// of both are reached by their prototypes.
const all = (selector) => [...Document.prototype.querySelectorAll.call(document, selector)];
const [form] = all(".wizard form");
const action = form && Element.prototype.getAttribute.call(form, "action");
const followUps = all("[data-follow-up]");
const changed = new Set();
let latest = 0;
let released = Promise.resolve();

/** Undefined when there is no answer, or a later question has overtaken this one. */
async function askServer() {
  const turn = ++latest;
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
  body.set("_eventName", "_check");
  try {
    const response = await fetch(action, {
      method: "POST",
      body,
      headers: { accept: "application/json" },
    });
    const answer = response.ok ? await response.json() : undefined;
    await released;
    return turn === latest ? answer : undefined;
  } catch {
    return undefined;
  }
}

async function update() {
  const { errors, asked } = (await askServer()) ?? {};
  for (const followUp of followUps) {
    // Without an answer, asking too much is safer than hiding a question.
    if (!asked) break;
    followUp.hidden = !asked.includes(followUp.dataset.followUp);
    followUp.querySelector(":scope > .hint")?.toggleAttribute("hidden", true);
  }
  if (!errors) return;
  for (const field of changed) {
    const name = field.dataset.field;
    const isOwn = (error) => error.field === name || (hasBoxes(field) && error.field?.startsWith(`${name}.`));
    // An answer in several boxes is in error until its last box is filled, so it gets no new error while it has the focus.
    if (hasBoxes(field) && field.matches(":focus-within") && errors.some(isOwn)) continue;
    showErrors(field, errors.filter(isOwn));
  }
}

const hasBoxes = (field) => field.querySelector(":scope > fieldset > .parts") !== null;

/** The field that an input belongs to. For one of several boxes, that is their whole answer. */
const fieldOf = (input) => (input.closest(".parts") ?? input).closest(".field[data-field]");

function showErrors(field, errors) {
  const frame = field.querySelector(":scope > fieldset") ?? field;
  const inputs = [...field.querySelectorAll("input:not([type=hidden]), select, textarea")];
  if (!inputs.length) return;
  const old = frame.querySelector(":scope > .field-error");
  const text = errors.map(({ message }) => message).join(" ");
  if ((old?.textContent ?? "") === text) return;
  const id = old?.id ?? `${inputs[0].id}--error`;
  old?.remove();
  if (text) {
    const note = Object.assign(Document.prototype.createElement.call(document, "span"), {
      id,
      className: "field-error",
      role: "alert",
    });
    for (const [index, { field: name, message }] of errors.entries()) {
      note.append(message);
      if (index === errors.length - 1) break;
      note.append(" ");
      // The error of each box has a line of its own.
      if (name !== field.dataset.field) note.append(Document.prototype.createElement.call(document, "br"));
    }
    // A replaced widget may nest its input more deeply.
    [...frame.children].find((child) => child.contains(inputs[0])).before(note);
  }
  // An error of the whole answer marks each box that must be filled.
  const isOptionalBox = (input) => input.closest(".parts > .field")?.querySelector(".optional");
  const isWrong = (input) =>
    errors.some(
      (error) => error.field === input.name || (error.field === field.dataset.field && !isOptionalBox(input)),
    );
  for (const input of inputs) markInput(input, id, isWrong(input));
}

function markInput(input, errorId, isWrong) {
  const others = (input.getAttribute("aria-describedby") ?? "").split(" ").filter((id) => id && id !== errorId);
  const ids = isWrong ? [...others, errorId] : others;
  if (ids.length) input.setAttribute("aria-describedby", ids.join(" "));
  else input.removeAttribute("aria-describedby");
  input.ariaInvalid = isWrong ? "true" : null;
  input.classList.toggle("error", isWrong);
}

if (form) {
  // A message that appeared in the middle of a click would move the button from under the pointer.
  addEventListener("pointerdown", () => {
    released = new Promise((resolve) => {
      for (const type of ["pointerup", "pointercancel"])
        addEventListener(type, () => setTimeout(resolve, 50), { once: true });
    });
  });

  EventTarget.prototype.addEventListener.call(form, "change", ({ target }) => {
    const field = fieldOf(target);
    // Files are not sent until the form is, and the rows of a list are numbered afresh by the server.
    const canBeChecked = field && !field.querySelector("[type=file]") && !field.dataset.field.includes("[");
    if (canBeChecked) changed.add(field);
    update();
  });
  EventTarget.prototype.addEventListener.call(form, "focusout", ({ target, relatedTarget }) => {
    const field = fieldOf(target);
    if (changed.has(field) && hasBoxes(field) && !field.contains(relatedTarget)) update();
  });
  if (followUps.length) update();

  // The server has kept the text of a refused post, so a reload can fetch this page instead of posting it again.
  const { responseStatus } = performance.getEntriesByType("navigation")[0] ?? {};
  if (responseStatus === 422) history.replaceState(null, "", action);
}
