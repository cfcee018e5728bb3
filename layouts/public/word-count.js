// Says how many words are left under a limit. It never cuts the text: the server refuses an answer that is too long.

// A named form or image hides the document's member of that name, so these go by the prototype.
const all = (selector) => [...Document.prototype.querySelectorAll.call(document, selector)];
const create = (name) => Document.prototype.createElement.call(document, name);
const inputOf = (counter) => Document.prototype.getElementById.call(document, counter.dataset.for);

/** A screen reader hears the count once typing has paused for this many milliseconds. */
const PAUSE = 1000;
let announcement;

function update(counter) {
  const { maxWords, left, oneLeft, over, oneOver } = counter.dataset;
  const remaining = maxWords - (inputOf(counter).value.match(/\S+/g)?.length ?? 0);
  const [one, many] = remaining < 0 ? [oneOver, over] : [oneLeft, left];
  const count = Math.abs(remaining);
  counter.textContent = count === 1 ? one : many.replace("%{count}", count);
  counter.classList.toggle("over", remaining < 0);
}

function statusOf(counter) {
  if (!counter.nextElementSibling?.matches("[aria-live]"))
    counter.after(Object.assign(create("div"), { className: "visually-hidden", ariaLive: "polite" }));
  return counter.nextElementSibling;
}

addEventListener("input", ({ target }) => {
  const counter = all("[data-max-words]").find((each) => inputOf(each) === target);
  if (!counter) return;
  update(counter);
  const status = statusOf(counter);
  clearTimeout(announcement);
  announcement = setTimeout(() => (status.textContent = counter.textContent), PAUSE);
});

const updateAll = () => all("[data-max-words]").forEach(update);
updateAll();
// Going back, a browser puts the typed text into the page after scripts have run.
addEventListener("pageshow", updateAll);
