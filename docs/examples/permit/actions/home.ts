import { action } from "awning";

export default action({ url: "/", view: "home" });
