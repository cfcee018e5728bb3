// Puts a text box with suggestions in front of a long select, as in ARIA's combobox pattern. The select still sends the
// answer, and always follows the box: text that matches no option is sent as it was typed, for the server to refuse.

// A named form or image hides the document's member of that name, so these go by the prototype.
const all = (selector) => [...Document.prototype.querySelectorAll.call(document, selector)];
const create = (name, members) => Object.assign(Document.prototype.createElement.call(document, name), members);

/** Without case, accents and the differences between apostrophes and spaces. */
function fold(text) {
  const bare = text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "");
  return bare.toLowerCase().replace(/[‘’]/g, "'").replace(/\s+/g, " ").trim();
}

class Autocomplete {
  #select;
  #input;
  #list;
  #status;
  /** The option that carries text that matches no other. */
  #unmatched;
  #choices;
  #shown = [];
  #active = -1;

  constructor(select) {
    this.#select = select;
    this.#unmatched = "unmatched" in select.dataset ? select.options[1] : create("option");
    const options = [...select.options].filter((option) => option.value !== "" && option !== this.#unmatched);
    this.#choices = options.map((option) => ({ option, folded: fold(option.text) }));
    this.#build();
    this.#listen();
  }

  #build() {
    const select = this.#select;
    const { id } = select;
    const [label] = select.labels;
    const input = (this.#input = create("input", { type: "text", role: "combobox", spellcheck: false }));
    this.#list = create("ul", { id: `${id}--options`, role: "listbox", tabIndex: -1, ariaLabel: label?.textContent });
    this.#status = create("div", { className: "autocomplete-status", role: "status" });
    for (const name of ["class", "aria-describedby", "aria-invalid", "disabled", "dir"])
      if (select.hasAttribute(name)) input.setAttribute(name, select.getAttribute(name));
    // The box holds a name where the select holds a code.
    input.autocomplete = select.getAttribute("autocomplete")?.replace(/country$/, "country-name") ?? "off";
    Object.assign(input, { id, ariaAutoComplete: "list", ariaRequired: select.required });
    input.setAttribute("aria-controls", this.#list.id);
    const wrapper = create("div", { className: "autocomplete" });
    wrapper.append(input, this.#list, this.#status);
    const hasFocus = select.matches(":focus, [autofocus]");
    Object.assign(select, { id: `${id}--select`, hidden: true, required: false }).before(wrapper);
    this.#showChoice();
    this.#close();
    if (hasFocus) input.focus();
  }

  #listen() {
    const input = this.#input;
    input.addEventListener("input", () => {
      this.#follow();
      // A browser that fills in an address types into boxes that do not have the focus.
      if (input.matches(":focus")) this.#open(input.value);
    });
    input.addEventListener("click", () => this.#openAtChoice());
    input.addEventListener("keydown", (event) => this.#press(event));
    input.addEventListener("blur", () => this.#close());
    // The box keeps the focus while an option is clicked.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
    this.#list.addEventListener("click", ({ target }) => this.#choose([...this.#list.children].indexOf(target)));
    // Going back, a browser may restore the select after scripts have run.
    addEventListener("pageshow", () => input.matches(":focus") || this.#showChoice());
    addEventListener("reset", () => setTimeout(() => this.#showChoice()));
    addEventListener("submit", (event) => this.#holdBack(event), { capture: true });
  }

  #showChoice() {
    const [option] = this.#select.selectedOptions;
    this.#input.value = option?.value ? option.text : "";
  }

  /** Makes the select say what the box says. */
  #follow() {
    const text = this.#input.value.trim();
    const folded = fold(text);
    const matches = this.#choices.filter((choice) => choice.folded === folded).map(({ option }) => option);
    const match = matches.length === 1 ? matches[0] : matches.find((option) => option.text === text);
    this.#input.setCustomValidity("");
    this.#unmatched.remove();
    if (match) match.selected = true;
    else if (text === "") this.#select.value = "";
    else {
      // Text that happens to be an option's code must not choose that option unseen.
      const isCode = this.#choices.some(({ option }) => fold(option.value) === folded);
      this.#select.append(Object.assign(this.#unmatched, { text, value: isCode ? `“${text}”` : text }));
      this.#unmatched.selected = true;
    }
  }

  #holdBack(event) {
    const { form, dataset, selectedOptions } = this.#select;
    if (event.target !== form || dataset.autocomplete !== "hold" || event.submitter?.formNoValidate) return;
    if (selectedOptions[0] !== this.#unmatched || this.#input.closest("[hidden]")) return;
    event.preventDefault();
    this.#input.setCustomValidity(dataset.choose);
    this.#input.reportValidity();
  }

  /** Shows the options that hold every typed word. Those that start with the text come first. */
  #open(text) {
    const folded = fold(text);
    const words = folded.split(" ");
    const rank = (choice) => (choice.folded === folded ? 0 : choice.folded.startsWith(folded) ? 1 : 2);
    this.#shown = this.#choices
      .filter((choice) => words.every((word) => choice.folded.includes(word)))
      .sort((first, second) => rank(first) - rank(second));
    const items = this.#shown.map(({ option }, index) =>
      create("li", { id: `${this.#list.id}-${index}`, role: "option", textContent: option.text }),
    );
    this.#list.replaceChildren(...items);
    this.#list.hidden = items.length === 0;
    this.#list.scrollTop = 0;
    this.#input.ariaExpanded = items.length > 0;
    this.#activate(-1);
    const { none, found } = this.#select.dataset;
    this.#status.textContent = items.length > 0 ? found.replace("%{count}", items.length) : none;
    this.#status.classList.toggle("none", items.length === 0);
  }

  /** Once there is a choice, the whole list is offered again. */
  #openAtChoice() {
    const [chosen] = this.#select.selectedOptions;
    this.#open(chosen === this.#unmatched ? this.#input.value : "");
    this.#activate(this.#shown.findIndex(({ option }) => option === chosen));
  }

  #close() {
    this.#activate(-1);
    this.#list.hidden = true;
    this.#input.ariaExpanded = false;
    this.#status.textContent = "";
    this.#status.classList.remove("none");
  }

  #activate(index) {
    this.#list.children[this.#active]?.removeAttribute("aria-selected");
    const item = this.#list.children[(this.#active = index)];
    if (!item) return this.#input.removeAttribute("aria-activedescendant");
    item.ariaSelected = true;
    item.scrollIntoView({ block: "nearest" });
    this.#input.setAttribute("aria-activedescendant", item.id);
  }

  #choose(index) {
    const choice = this.#shown[index];
    if (!choice) return;
    this.#unmatched.remove();
    choice.option.selected = true;
    this.#input.setCustomValidity("");
    this.#showChoice();
    this.#close();
    this.#select.dispatchEvent(new Event("change", { bubbles: true }));
  }

  #press(event) {
    const { key } = event;
    const isOpen = !this.#list.hidden;
    const last = () => this.#shown.length - 1;
    if (event.isComposing) return;
    if (key === "ArrowDown" || key === "ArrowUp") {
      event.preventDefault();
      if (!isOpen) this.#openAtChoice();
      if (!isOpen && this.#active >= 0) return;
      if (key === "ArrowDown") this.#activate(this.#active < last() ? this.#active + 1 : 0);
      else this.#activate(this.#active > 0 ? this.#active - 1 : last());
    } else if (key === "Escape") {
      this.#close();
    } else if (isOpen && this.#active >= 0 && (key === "Enter" || key === "Tab")) {
      if (key === "Enter") event.preventDefault();
      this.#choose(this.#active);
    }
  }
}

function enhanceAll() {
  for (const select of all("select[data-autocomplete]:not([hidden])")) new Autocomplete(select);
}

enhanceAll();
// A fragment may bring more of them, and a module runs only once.
new MutationObserver(enhanceAll).observe(document, { childList: true, subtree: true });
