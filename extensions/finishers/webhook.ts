import { finisher } from "awning";

const VARIABLE = /^[A-Z_][A-Z\d_]*$/;
// The Standard Webhooks specification asks for 24 bytes or more.
const SECRET = /^(whsec_)?[A-Za-z\d+/]{32,}={0,2}$/;

/** Posts the answers to another system, signed, and again until that has taken them. */
export default finisher({
  name: "webhook",
  finish: ({ submission, options }) => submission.send(options as { url: string; secretEnv: string }),
  check({ url, secretEnv, ...others }, { serving }) {
    const [unknown] = Object.keys(others);
    if (unknown) return `It takes url and secretEnv, and not "${unknown}". The secret itself never goes in the file.`;
    if (!isAddress(url)) return "Give it a url that starts with https:// or http://, with no password in it.";
    if (typeof secretEnv !== "string" || !VARIABLE.test(secretEnv)) {
      return "Give it secretEnv: the name of the environment variable that holds the signing secret, in capitals.";
    }
    if (!serving || SECRET.test(process.env[secretEnv] ?? "")) return undefined;
    return `Set ${secretEnv} to "whsec_" and 24 or more random bytes in base64.`;
  },
});

function isAddress(url: unknown): boolean {
  if (typeof url !== "string" || !URL.canParse(url)) return false;
  const { protocol, username, password } = new URL(url);
  return ["http:", "https:"].includes(protocol) && !username && !password;
}
