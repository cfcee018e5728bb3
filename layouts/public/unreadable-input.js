// A browser sends nothing at all for a date or number that it cannot read, such as 31 February. The server would take
// that for an empty answer, so the form is held back until the person has put it right.

// A field hides the member of its form that has its name, such as `elements` or `length`, so this goes by the prototype.
const controlsOf = (form) => Array.from(Reflect.get(HTMLFormElement.prototype, "elements", form));

addEventListener("submit", (event) => {
  // The language switch and the row buttons skip the browser's rules, but must not drop the text either.
  if (event.submitter?.formNoValidate && !["_language", "_add", "_remove"].includes(event.submitter.name)) return;
  const unreadable = controlsOf(event.target).find((input) => input.validity?.badInput);
  if (!unreadable) return;
  event.preventDefault();
  unreadable.reportValidity();
});
