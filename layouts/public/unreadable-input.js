// A browser sends nothing at all for a date or number that it cannot read, such as 31 February. The server would take
// that for an empty answer, so the form is held back until the person has put it right.
document.addEventListener("submit", (event) => {
  if (event.submitter?.formNoValidate) return;
  const unreadable = [...event.target.elements].find((input) => input.validity?.badInput);
  if (!unreadable) return;
  event.preventDefault();
  unreadable.reportValidity();
});
