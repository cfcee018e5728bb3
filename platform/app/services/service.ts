import type { Context } from "../../actions/index.js";
import type { Config } from "../../support/config.js";
import type { Log } from "../../support/log.js";
import type { MaybePromise } from "../../support/maybe-promise.js";
import type { ServiceMap } from "../../support/services.js";
import type { Db, ServiceStore } from "../../store/store.js";

export interface ServiceSetup {
  /** Joins the transaction of the request that calls the service. */
  readonly db: Db;
  readonly store: ServiceStore;
  readonly config: Config;
  readonly services: ServiceMap;
  readonly log: Log;
}

interface CommonService<T> {
  readonly name: string;
  /** Services to create first. Needed only where `create` uses one whose own `create` is async, or by a request's. */
  readonly needs?: readonly string[];
  /** Runs when its scope ends, before the services that it used are closed. */
  close?(instance: T): unknown;
}

export interface ApplicationService<T> extends CommonService<T> {
  readonly scope?: "application";
  create(setup: ServiceSetup): MaybePromise<T>;
  /** Runs once the application is listening. */
  ready?(instance: T, details: { readonly url: string }): unknown;
}

/** Created when a request first uses it. */
export interface RequestService<T> extends CommonService<T> {
  readonly scope: "request";
  create(setup: ServiceSetup & { readonly context: Context }): T;
}

export type Service = ApplicationService<unknown> | RequestService<unknown>;
