/** `examples/hello-world` gives `/examples/HelloWorld.action`. As in Stripes, a final Action or Bean is dropped. */
export function defaultUrl(name: string): string {
  const cut = name.lastIndexOf("/") + 1;
  const last = name
    .slice(cut)
    .replace(/(?<=.)Bean$/, "")
    .replace(/(?<=.)(Action|\.action)$/, "")
    .replace(/(?:^|[-_ ]+)(.)/gu, (_, initial: string) => initial.toUpperCase());
  return `/${name.slice(0, cut)}${last}.action`.replace(/[\\{}]/g, "\\$&");
}
