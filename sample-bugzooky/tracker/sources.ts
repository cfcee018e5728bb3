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

/** The only files that the source viewer shows, by the name of the action that they belong to. */
export const SOURCES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries(VIEWS_OF_ACTIONS).map(([name, views]) => [
    name,
    [`actions/${name}.ts`, ...views.map((view) => `views/${view}.liquid`)],
  ]),
);
