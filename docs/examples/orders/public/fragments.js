// Updates the element that `data-target` names with the fragment of that name. The pages work without this script.
// It sends the header that htmx does.
const latest = new Map();

async function update(id, url, options) {
  const request = fetch(url, { ...options, headers: { "HX-Target": id } });
  latest.set(id, request);
  const response = await request;
  const markup = await response.text();
  if (response.ok && latest.get(id) === request) document.getElementById(id).innerHTML = markup;
  return response.ok;
}

addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-target]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (!(await update(link.dataset.target, link.href))) return location.assign(link.href);
  history.replaceState(null, "", link.href);
  document.getElementById(link.dataset.target).focus();
});

addEventListener("change", ({ target: { form, dataset } }) => {
  if (!dataset.event) return;
  const body = new URLSearchParams(new FormData(form));
  body.set(dataset.event, "");
  update(dataset.target, form.action, { method: "POST", body });
});
