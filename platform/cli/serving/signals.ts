const LOOK_PAUSE = 200;
const FIRST_PARENT = process.ppid;

/** Resolves at the first SIGTERM or SIGINT. Later ones are ignored: under npm, one Ctrl+C arrives twice. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => resolve());
    // npm and npx pass a signal only to the shell that they started, and dash dies without passing it on.
    if (isAwaitedByNpm()) setInterval(() => process.ppid !== FIRST_PARENT && resolve(), LOOK_PAUSE).unref();
  });
}

/** A script that sends the server to the background means it to outlive its shell. */
function isAwaitedByNpm(): boolean {
  const script = process.env.npm_lifecycle_script ?? "";
  return /(^|&&\s*)["']?awning\b[^&]*$/.test(script);
}
