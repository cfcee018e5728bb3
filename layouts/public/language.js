// Following a link to another language would empty the form. So the link posts the form instead, and the server shows
// it again in that language without acting on it.

// A field hides the member of its form that has its name, and a named form or image that of the document. So members
// of both are reached by their prototypes.
const all = (selector) => [...Document.prototype.querySelectorAll.call(document, selector)];
const attributeOf = (element, name) => Element.prototype.getAttribute.call(element, name);

const { link: serverLink, sent: sentForm } = all("script[data-link]").find(
  ({ src }) => src === import.meta.url,
).dataset;
/** The page that the server's own links lead to. After a post, that may not be the page's address. */
const ownLink = new URL(serverLink, location.href);
const STORAGE_KEY = `awning-language ${withoutLanguage(ownLink)}`;
/** A bare number or date, which the next language might read differently. */
const NOTATION = /^\P{L}*\d[.,/]\d\P{L}*$/u;
let lastEdited;

function withoutLanguage(url) {
  const query = new URLSearchParams(url.search);
  query.delete("lang");
  return `${url.origin}${url.pathname}?${query}`;
}

/** The language in which a link shows this same page, if it does. */
function languageOf(link) {
  if (!URL.canParse(link.href) || link.target || link.hasAttribute("download")) return null;
  const url = new URL(link.href);
  const samePages = [withoutLanguage(ownLink), withoutLanguage(location), `${location.origin}${location.pathname}?`];
  return samePages.includes(withoutLanguage(url)) ? url.searchParams.get("lang") : null;
}

function isEdited(input) {
  if (input instanceof HTMLSelectElement) {
    const hasDefault = input.multiple || [...input.options].some((option) => option.defaultSelected);
    if (!hasDefault) return input.selectedIndex > 0;
    return [...input.options].some((option) => option.selected !== option.defaultSelected);
  }
  return input.checked !== input.defaultChecked || input.value !== input.defaultValue || input.validity.badInput;
}

/** The form with text that a new page would lack: the one last typed into, or the one that came back from a post. */
function formToKeep() {
  const forms = all('input[name="_sourcePage"]').map((input) => input.form);
  const edited = all("input, select, textarea").filter(isEdited);
  const returned = all('input[name="_form"]').filter(({ value }) => value === sentForm);
  return [lastEdited, ...[...edited, ...returned].map((input) => input.form)].find(
    (form) => form && forms.includes(form),
  );
}

/** The visible inputs of each form. */
function inputsByForm() {
  const inputs = all("input:not([type=hidden], [type=password], [type=file]), select, textarea");
  return all("form").map((form) => inputs.filter((input) => input.form === form));
}

/** A request carries one form. What was typed into the others, such as a search box, waits in the tab's storage. */
function storeOthers(posted) {
  const entries = inputsByForm().flatMap((inputs, formIndex) =>
    inputs.flatMap((input, index) => {
      const { form, name, type, value, checked, selectedOptions = [] } = input;
      if (form === posted || !isEdited(input) || (type === "text" && NOTATION.test(value))) return [];
      return [{ formIndex, index, name, value, checked, selected: [...selectedOptions].map((option) => option.value) }];
    }),
  );
  if (entries.length > 0) sessionStorage.setItem(STORAGE_KEY, JSON.stringify(entries));
}

function restoreOthers() {
  const entries = JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? [];
  sessionStorage.removeItem(STORAGE_KEY);
  const forms = inputsByForm();
  for (const { formIndex, index, name, value, checked, selected } of entries) {
    const input = forms[formIndex]?.[index];
    if (input?.name !== name) continue;
    if (input.options) [...input.options].forEach((option) => (option.selected = selected.includes(option.value)));
    else if (input.type !== "checkbox" && input.type !== "radio") input.value = value;
    else if (input.value === value) input.checked = checked;
  }
}

/** A browser may refuse its storage, and the posted form is still worth keeping. */
function ifStorageWorks(use) {
  try {
    use();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

ifStorageWorks(restoreOthers);

addEventListener("input", ({ target }) => {
  if (attributeOf(target.form ?? target, "method") === "post") lastEdited = target.form;
});

addEventListener("click", (event) => {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
  const language = link && languageOf(link);
  if (!language) return;
  const form = formToKeep();
  ifStorageWorks(() => storeOthers(form));
  if (!form) return;
  event.preventDefault();

  const action = new URL(attributeOf(form, "action"), location.href);
  action.searchParams.set("lang", language);
  const button = Object.assign(Document.prototype.createElement.call(document, "button"), {
    name: "_language",
    value: language,
    formAction: action.href,
    formNoValidate: true,
    hidden: true,
  });
  Element.prototype.append.call(form, button);
  HTMLFormElement.prototype.requestSubmit.call(form, button);
  button.remove();
});
