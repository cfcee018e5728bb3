import type { Config } from "awning";

/** `awning demo`, and so `npm start`, turns this on. */
export const isDemo = ({ params }: Config): boolean => params.demo === true;

/** A team's bugs are private unless it says otherwise, so by default only an administrator adds people. */
export const isRegistrationOpen = (config: Config): boolean =>
  isDemo(config) || config.params.openRegistration === true;
