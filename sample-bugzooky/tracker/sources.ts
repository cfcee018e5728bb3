const VIEWS_OF_WIZARDS = {
  import: ["import/columns", "import/preview"],
  register: ["register/name", "register/password"],
  report: ["report/duplicates"],
};

const VIEWS_OF_ACTIONS = {
  "bugs/show": ["bug", "parts/history", "parts/changes", "parts/attachments"],
  "bugzooky/account": ["account"],
  "bugzooky/administer-components": ["administer", "parts/component-rows"],
  "bugzooky/administer-people": ["administer", "parts/people-rows"],
  "bugzooky/bug-list": ["bug-list", "parts/filters", "parts/bug-table"],
  "bugzooky/dashboard": ["dashboard", "parts/chart"],
  "bugzooky/login": ["login"],
  "bugzooky/logout": ["logout"],
  "bugzooky/multi-bug": ["multi-bug", "parts/conflicts"],
  "bugzooky/single-bug": ["single-bug", "parts/conflicts"],
  "bugzooky/view-source": ["source"],
};

function filesOf(folder: string, viewsByName: Record<string, string[]>): [string, string[]][] {
  return Object.entries(viewsByName).map(([name, views]) => [
    name,
    [`${folder}/${name}.ts`, ...views.map((view) => `views/${view}.liquid`)],
  ]);
}

/** The only files that the source viewer shows, by the name of the action or wizard that they belong to. */
export const SOURCES: ReadonlyMap<string, readonly string[]> = new Map([
  ...filesOf("actions", VIEWS_OF_ACTIONS),
  ...filesOf("wizards", VIEWS_OF_WIZARDS),
]);
