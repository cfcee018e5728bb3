import { httpError, interceptor, localizableMessage } from "awning";
import { isRegistrationOpen } from "../tracker/settings.js";

/** Closes every page of the Register wizard, unless the settings open it. */
export default interceptor({
  name: "registration",
  stages: ["actionResolution"],
  appliesTo: ({ name }) => name === "register",
  intercept: ({ config }, proceed) =>
    isRegistrationOpen(config) ? proceed() : httpError(403, localizableMessage("login.askAdministrator")),
});
