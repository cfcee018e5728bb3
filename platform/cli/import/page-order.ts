// Puts the pages in one order in which every link leads forward.
import type { Original, SourceLink, SourcePage } from "./definition.js";
import { isQuestion } from "./fields.js";

/** `passed` is a page that Awning has no use for, such as a task list: the run goes on to what follows it. */
export type PageRole = "step" | "start" | "end" | "review" | "passed";

export interface OrderedPage {
  readonly page: SourcePage;
  readonly role: PageRole;
  /** A run in which this fails goes on to the next page in the order. */
  readonly condition?: string;
  /** The first whose condition holds is taken. If none does, the run goes to the review. */
  readonly links: { readonly to: SourcePage; readonly condition?: string; readonly at: object }[];
}

const STANDARD =
  /^(|base|default|question|start|home|multistart|startdate|dob|terminal|summary|adaptersummary|summarywithconfirmationemail|confirm|continue|status|repeat|repeatingfield|upload|fileupload)$/;
const REVIEW = /summary|^confirm$|^check(responses|answers|youranswers)$/;
const SUBMITS = /^(summary|adaptersummary|summarywithconfirmationemail|confirm)$/;
const PASSED = /^(status|confirmation|tasklist|printsubmittedapplication)$/;

/** "./pages/summary.js" and "SummaryPageController" are both "summary". */
export function controllerOf({ controller = "" }: SourcePage): string {
  return controller.replace(/^.*\/|\.[jt]s$|Page|Controller|[-_]/g, "").toLowerCase();
}

export function orderPages(original: Original): OrderedPage[] {
  const { pages, engine } = original.form;
  for (const page of pages.filter((each) => !STANDARD.test(controllerOf(each)))) {
    original.note(
      page,
      `The controller ${page.controller} is code, and what it does is not carried over.`,
      "controller",
    );
  }
  const ordered = engine === "V2" ? inWrittenOrder(original) : inLinkOrder(original);
  const asks = ordered.some(({ role }) => role === "step");
  // A wizard has one start page, before all its steps.
  return ordered.map((node, index) =>
    node.role === "start" && (index > 0 || node.condition || !asks) ? { ...node, role: "step" } : node,
  );
}

const isEmpty = ({ title, components }: SourcePage): boolean => !title && !components?.length;

function roleOf(page: SourcePage, isLast: boolean): PageRole {
  const controller = controllerOf(page);
  const asks = page.components?.some(isQuestion);
  if (SUBMITS.test(controller) || (REVIEW.test(controller) && !asks)) return "review";
  if (asks) return "step";
  if (PASSED.test(controller) || isEmpty(page)) return "passed";
  if (!controller && page.path === "/summary" && !page.components?.length) return "review";
  if (controller === "terminal" || (isLast && !page.showContinueButton)) return "end";
  return /^(start|home)$/.test(controller) ? "start" : "step";
}

/** DEFRA's second engine has no links: it shows each page in turn whose own condition holds. */
function inWrittenOrder({ form: { pages } }: Original): OrderedPage[] {
  return pages.map((page, index) => {
    const to = SUBMITS.test(controllerOf(page)) ? undefined : pages[index + 1];
    return { page, role: roleOf(page, false), condition: page.condition, links: to ? [{ to, at: page }] : [] };
  });
}

function inLinkOrder(original: Original): OrderedPage[] {
  const { form } = original;
  let first = form.pages.find(({ path }) => path === form.startPage);
  // Only its controller's code knows where such a page leads.
  if (first && isEmpty(first) && !first.next?.length) first = form.pages[form.pages.indexOf(first) + 1];
  if (!first) {
    const targets = new Set(form.pages.flatMap(({ next = [] }) => next.map(({ path }) => path)));
    first = form.pages.find(({ path, next }) => next?.length && !targets.has(path)) ?? (form.pages[0] as SourcePage);
    original.note(form, `"startPage" names no page of this form, so it starts at ${first.path}.`, "startPage");
  }

  const found = new Map<SourcePage, OrderedPage>();
  const trail = new Set<SourcePage>();
  const visit = (page: SourcePage): void => {
    const written = SUBMITS.test(controllerOf(page)) ? [] : linksOf(original, page);
    trail.add(page);
    const links = written.filter(({ to, at }) => {
      if (trail.has(to))
        original.note(at, `The link back to ${to.path} is left out: a wizard's steps only lead forward.`);
      return !trail.has(to);
    });
    found.set(page, { page, links, role: roleOf(page, !page.next?.length || (written.length > 0 && !links.length)) });
    for (const { to } of links) if (!found.has(to)) visit(to);
    trail.delete(page);
  };
  visit(first);

  // Depth first, so that a branch stays together. An end comes as early as it can: later steps need not exclude it.
  const ordered: OrderedPage[] = [];
  const waiting = new Set(found.values());
  const place = (node: OrderedPage): void => {
    const isAwaited = [...waiting].some(({ links }) => links.some(({ to }) => to === node.page));
    if (isAwaited || !waiting.delete(node)) return;
    ordered.push(node);
    const next = node.links.map(({ to }) => found.get(to) as OrderedPage);
    [...next.filter(({ role }) => role === "end"), ...next].forEach(place);
  };
  place(found.get(first) as OrderedPage);
  return [...ordered, ...form.pages.filter((page) => !found.has(page)).map((page) => unlinked(page))];
}

const unlinked = (page: SourcePage): OrderedPage => ({ page, role: roleOf(page, !page.next?.length), links: [] });

/** Wherever it is written, the link with no condition is tried last. Of several, the last one counts. */
function linksOf(original: Original, { next = [] }: SourcePage): OrderedPage["links"] {
  const links = next.flatMap((link) => {
    const to = original.form.pages.find(({ path }) => path === link.path && !link.redirect) ?? exitPage(original, link);
    if (!to) original.note(link, `The link to ${link.path} leads to no page, and is left out.`);
    return to ? [{ to, condition: link.condition, at: link }] : [];
  });
  return [...links.filter(({ condition }) => condition), ...links.filter(({ condition }) => !condition).slice(-1)];
}

function exitPage(original: Original, link: SourceLink): SourcePage | undefined {
  const url = link.redirect ?? (/^https?:/.test(link.path ?? "") ? link.path : undefined);
  if (!url) return undefined;
  original.note(link, `The redirect to ${url} is now a last page with a link.`);
  const content = `[Continue](<${url.replace(/[<>\s]/g, encodeURIComponent)}>)`;
  return { path: "/elsewhere", title: "Continue on another page", components: [{ type: "Markdown", content }] };
}
