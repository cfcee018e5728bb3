import { initAll } from "./govuk/govuk-frontend.min.js";

// The Design System's own template does this in an inline script, which the content security policy forbids.
document.body.classList.add("js-enabled", "govuk-frontend-supported");
initAll();
