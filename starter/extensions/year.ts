import { tag } from "awning";

// Being in this folder is all the registration that an extension needs. layouts/site.liquid uses it as {% year %}.
export default tag({ name: "year", render: () => String(new Date().getFullYear()) });
