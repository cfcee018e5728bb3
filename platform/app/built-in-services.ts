// Assembles jobs, mail and submissions, which every application has.
import { linkOutsideRequest, type Keys, type Runtime } from "../actions/index.js";
import { JobRunner, type Jobs, webhookJob } from "../jobs/index.js";
import {
  eraseMessageFiles,
  findMarkdownViews,
  type Mail,
  Mailer,
  mailSettings,
  type MailViews,
} from "../mail/index.js";
import type { Store } from "../store/store.js";
import { AwningError } from "../support/errors.js";
import type { Log } from "../support/log.js";
import type { ServiceMap } from "../support/services.js";
import { SubmissionService, type Submissions, type WizardTexts } from "../wizards/index.js";
import type { Project } from "./project.js";
import type { DeclaredService } from "./services.js";

interface OwnServices {
  readonly jobs: Jobs;
  readonly mail: Mail;
  readonly submissions: Submissions;
}

declare module "../support/services.js" {
  interface BuiltInServices extends OwnServices {
    /** The same three, even where the application has services of those names. Packs use these. */
    readonly awning: OwnServices;
  }
}

interface BuiltInSetup {
  readonly store: Store;
  readonly keys: Keys;
  readonly log: Log;
  /** Still empty here. */
  readonly services: ServiceMap;
}

export class BuiltIns {
  readonly runner: JobRunner;
  readonly mailer: Mailer;
  readonly submissions: SubmissionService;
  readonly declared: readonly DeclaredService[];
  /** Where the application listens, with its base path. */
  site: string | undefined;
  readonly #project: Project;
  #runtime: Runtime | undefined;
  #markdownViews: ReadonlyMap<string, string> | undefined;

  constructor(project: Project, { store, keys, log, services }: BuiltInSetup) {
    const { config, registry, wizards, schedules } = project;
    this.#project = project;
    const jobs: Jobs = {
      add: (name, data, options) =>
        this.runner.add(name, data, { ...options, submission: options?.submission ?? store.caller()?.submission }),
    };
    const settings = mailSettings(config.dataFolder);
    this.submissions = new SubmissionService({
      store,
      keys,
      wizards,
      textsOf: (wizard, locale) => this.#textsOf(wizard, locale),
      eraseCopies: (id) => eraseMessageFiles(settings.folder, id),
    });
    this.mailer = new Mailer({
      settings,
      jobs,
      log,
      attachments: registry.of("mailAttachment"),
      views: () => this.#mailViews(),
      caller: () => store.caller(),
      findCopy: (id) => this.submissions.get(id),
    });
    this.runner = new JobRunner([webhookJob, this.mailer.job, ...registry.of("job")], schedules, {
      store,
      config,
      log,
      services,
    });

    const own: OwnServices = {
      jobs,
      mail: { send: (message) => this.mailer.send(message) },
      submissions: this.submissions,
    };
    this.declared = Object.entries({ ...own, awning: own }).map(([name, instance]) => ({
      extension: { name, create: () => instance },
      file: "awning",
      isBuiltIn: true,
    }));
  }

  /** The bundles may come from services, so they are there only once those have been created. */
  attach(runtime: Runtime): void {
    this.#runtime = runtime;
  }

  get #started(): Runtime {
    if (this.#runtime) return this.#runtime;
    const fix = "Do it in the service's ready, or in a job.";
    throw new AwningError("AWN_SERVICE_FAILED", "Mail and submissions have no texts while services are created.", {
      fix,
    });
  }

  #textsOf(wizard: string, locale = ""): WizardTexts {
    const { translators, routes, formats, services, config } = this.#started;
    const translator = translators.get(locale || (config.locales[0] as string));
    return {
      translator,
      scopes: routes.find(wizard)?.scopes ?? NO_SCOPES,
      format: (field, value) => formats.review(field, value, { locale: translator.locale, services }),
    };
  }

  #mailViews(): MailViews {
    const runtime = this.#started;
    const { config, views, translators, formats, services } = runtime;
    return {
      config,
      views,
      translators,
      markdownViews: (this.#markdownViews ??= findMarkdownViews(this.#project.folders)),
      site: config.origin ? config.origin + config.basePath : (this.site ?? `http://localhost${config.basePath}`),
      format: (value, options, locale) => formats.any(value, options, { locale, services }),
      pathOf: (target, options, locale) => linkOutsideRequest(runtime, locale, target, options),
    };
  }
}

const NO_SCOPES: readonly string[] = [];
