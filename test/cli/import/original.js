// What an XGov or DEFRA definition asks, read straight from its graph. It shares no code with the importer.
import { readFileSync } from "node:fs";
import { parse as parseHtml } from "node-html-parser";
import { parse as parseYaml } from "yaml";

export function readOriginal(file) {
  const text = readFileSync(file, "utf8");
  return file.endsWith(".json") ? JSON.parse(text) : parseYaml(text);
}

const isQuestion = ({ type }) => type.endsWith("Field") && !["HiddenField", "PaymentField"].includes(type);
const isSummary = ({ controller = "" }) =>
  /^(\.\/pages\/(summary|confirm)\.js|SummaryPageController)$/.test(controller);
const itemsOf = (form, { list }) => form.lists?.find(({ id, name }) => list && [id, name].includes(list))?.items ?? [];

function dateFromToday(amount, unit) {
  const date = new Date();
  if (unit === "days") date.setUTCDate(date.getUTCDate() + amount);
  else date.setUTCMonth(date.getUTCMonth() + amount * (unit === "years" ? 12 : 1));
  return date.toISOString().slice(0, 10);
}

function compare(answer, operator, value) {
  if (operator === "is not") return !compare(answer, "is", value);
  if (operator === "does not contain") return !compare(answer, "contains", value);
  if (answer === undefined) return false;
  if (value.direction) {
    const sign = value.direction === "in the past" ? -1 : 1;
    const limit = dateFromToday(sign * (value.timePeriod ?? value.period), value.timeUnit ?? value.unit);
    return compare(sign * (Date.parse(answer) - Date.parse(limit)), operator, 0);
  }
  const wanted = value.value ?? value;
  return {
    is: () => String(answer) === String(wanted),
    contains: () => answer.includes(String(wanted)),
    "is more than": () => Number(answer) > Number(wanted),
    "is less than": () => Number(answer) < Number(wanted),
    "is at least": () => Number(answer) >= Number(wanted),
    "is at most": () => Number(answer) <= Number(wanted),
    "is longer than": () => answer.length > Number(wanted),
    "is shorter than": () => answer.length < Number(wanted),
    "has length": () => answer.length === Number(wanted),
    "is before": () => answer < wanted,
    "is after": () => answer > wanted,
  }[operator]();
}

function holds(form, name, answers) {
  const condition = form.conditions.find((each) => each.name === name || each.id === name);
  if (!condition) return false;
  if (condition.items) {
    const results = condition.items.map(({ conditionId, componentId, operator, value }) => {
      if (conditionId) return holds(form, conditionId, answers);
      const field = form.pages.flatMap((page) => page.components ?? []).find(({ id }) => id === componentId);
      const item = value.itemId && itemsOf(form, field).find(({ id }) => id === value.itemId);
      return compare(answers[field.name], operator, item ?? value);
    });
    return condition.coordinator === "or" ? results.includes(true) : !results.includes(false);
  }
  const group = ({ conditions }) => {
    let [anyRun, thisRun] = [false, true];
    for (const [index, part] of conditions.entries()) {
      if (index > 0 && (part.coordinator ?? part.conditions?.[0].coordinator) === "or")
        [anyRun, thisRun] = [anyRun || thisRun, true];
      if (part.conditions) thisRun &&= group(part);
      else if (part.conditionName) thisRun &&= holds(form, part.conditionName, answers);
      else thisRun &&= compare(answers[part.field.name.split(".").pop()], part.operator, part.value);
    }
    return anyRun || thisRun;
  };
  return group(condition.value);
}

function pageAfter(form, page, answers) {
  if (form.engine === "V2") {
    const later = form.pages.slice(form.pages.indexOf(page) + 1);
    return later.find(({ condition }) => !condition || holds(form, condition, answers));
  }
  const pageAt = (link) => form.pages.find(({ path }) => path === link?.path);
  const links = (page.next ?? []).filter(pageAt);
  const taken = links.find(({ condition }) => condition && holds(form, condition, answers));
  return pageAt(taken ?? links.findLast(({ condition }) => !condition));
}

const SAMPLE_TEXTS = [
  "Some words",
  "ab",
  "A12345678",
  "LS1 4AP",
  "123456789",
  "12/345/6789",
  "1234567",
  "12345678",
  "0",
];
const FILES = [
  { name: "plan.pdf", type: "application/pdf", content: "%PDF-1.4\n" },
  { name: "plan.csv", type: "text/csv", content: "a,b\n" },
];

/** A valid answer, or undefined for one that is left blank. Numbers and dates fall on each side of the conditions' limits. */
function answerTo(form, component, random) {
  const { type, options = {}, schema = {} } = component;
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const values = itemsOf(form, component)
    .map(({ value }) => String(value))
    .filter(Boolean);
  if (options.required === false && type !== "ClientSideFileUploadField" && random() < 0.3) return undefined;
  if (type === "CheckboxesField" && values.length) {
    const some = values.filter((value) => value !== options.behaviourItemValue && random() < 0.3).slice(0, schema.max);
    return some.length ? some : [pick(values)];
  }
  if (values.length) return pick(values);
  if (type === "NumberField") {
    const limits = JSON.stringify(form.conditions).match(/(?<="value":"?)\d+(?=["},])/g) ?? [];
    const [min, max] = [schema.min ?? options.min ?? 0, schema.max ?? options.max ?? Infinity].map((limit) =>
      Number(limit || 0),
    );
    const near = [5, ...limits].flatMap((limit) => [-1, 0, 1].map((step) => Number(limit) + step));
    return pick([min, ...near.filter((number) => number >= min && number <= max)]);
  }
  if (type === "DatePartsField") {
    const isLimited = "maxDaysInPast" in options || "maxDaysInFuture" in options;
    return dateFromToday(isLimited ? 0 : pick([-9000, -400, -31, -30, -29, 0, 29, 30, 31, 400]), "days");
  }
  if (type.endsWith("FileUploadField")) {
    const accepted = options.accept ?? options.dropzoneConfig?.acceptedFiles ?? "application/pdf";
    return FILES.find((file) => accepted.includes(file.type));
  }
  const fits = (text) =>
    new RegExp(schema.regex ?? options.regex ?? "").test(text) &&
    text.length >= (schema.min || 0) &&
    text.length <= (schema.max || 99);
  return (
    {
      YesNoField: pick([true, false]),
      DeclarationField: true,
      EmailAddressField: "ada@example.org",
      TelephoneNumberField: "020 7946 0123",
      WebsiteField: "https://example.org",
      MonthYearField: { month: 3, year: 2031 },
      UkAddressField: { line1: "1 High Street", town: "Leeds", postcode: "LS1 4AP" },
      EastingNorthingField: { easting: 430000, northing: 433000 },
      LatLongField: { latitude: "53.8", longitude: "-1.5" },
      OsGridRefField: "SE 299 338",
      NationalGridFieldNumberField: "SP 4178 2432",
    }[type] ?? pick(SAMPLE_TEXTS.filter(fits))
  );
}

/** One person's way through: each page with its answers by name and the texts that it shows, and how it ends. */
export function journeyThrough(form, random) {
  const answers = {};
  const pages = [];
  let page = form.engine === "V2" ? form.pages[0] : form.pages.find(({ path }) => path === form.startPage);
  for (
    ;
    page && !isSummary(page) && page.controller !== "ConfirmationPageController";
    page = pageAfter(form, page, answers)
  ) {
    const components = page.components ?? [];
    const questions = components.filter(isQuestion).flatMap((component) => component.children ?? component);
    const given = questions.map((question) => [question.name, answerTo(form, question, random)]);
    const shown = components.filter(
      (each) => isQuestion(each) || !each.options?.condition || holds(form, each.options.condition, answers),
    );
    // The page's title takes the place of a lone question's, which only the summary shows.
    const lone = page.title && questions.length === 1 && !questions[0].options?.hideTitle ? questions[0] : undefined;
    const texts = [page.title, ...shown.flatMap((each) => textsOf(form, each))].filter((text) => text !== lone?.title);
    pages.push({ path: page.path, given, texts, onSummary: lone?.title });
    if (!page.repeat) Object.assign(answers, Object.fromEntries(given));
    const isDeadEnd = form.engine === "V2" ? page.controller === "TerminalPageController" : !page.next?.length;
    if (isDeadEnd && !questions.length) return { pages, ending: "stopped" };
  }
  return { pages, ending: "finished" };
}

function textsOf(form, component) {
  const { type, title, hint, content, options = {}, children } = component;
  // The original's table shows only its columns' questions.
  if (children) return children.flatMap((child) => textsOf(form, child));
  const hasTitle = isQuestion(component) || type === "Details" || type === "List";
  const items = itemsOf(form, component).flatMap(({ text, description }) => [text, description]);
  return [hasTitle && !options.hideTitle && title, isQuestion(component) && hint, content, options.suffix, ...items];
}

/** Every text that the form can show, on any page. */
export function allTexts(form) {
  const confirmation = form.specialPages?.confirmationPage ?? {};
  const components = [...form.pages.flatMap((page) => page.components ?? []), ...(confirmation.components ?? [])];
  return [
    form.name,
    form.declaration,
    form.metadata?.confirmationContent?.html,
    confirmation.customText?.title,
    confirmation.customText?.nextSteps,
    ...form.pages
      .filter((page) => !(form.skipSummary && isSummary(page)))
      .flatMap(({ title, options }) => [
        title,
        options?.customText?.samePageTitle,
        options?.customText?.separatePageTitle,
      ]),
    ...components.flatMap((component) => [...textsOf(form, component), component.shortDescription]),
    ...components.flatMap(({ options }) => Object.values(options?.customValidationMessages ?? {})),
    ...components.flatMap(({ options, children }) => options?.columnTitles?.slice(0, children.length) ?? []),
  ];
}

export const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** The words that a reader sees in these pieces of HTML. */
export function visibleWords(texts) {
  const visible = texts
    .filter((text) => typeof text === "string")
    .join(" <br> ")
    .replace(/\{\{.*?\}\}|\{%.*?%\}|<script.*?<\/script>|\]\([^)]*\)/gs, " ")
    .replace(/<span class="govuk-(visually-hidden|warning-text__assistive)">Warning<\/span>/g, "")
    .replace(/<\/?(?!b>|strong>)[a-z][^>]*>/g, " ");
  return new Set(wordsOf(parseHtml(visible).text));
}
