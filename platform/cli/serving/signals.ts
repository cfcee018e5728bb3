/** Resolves at the first SIGTERM or SIGINT. Later ones are ignored: under npm, one Ctrl+C arrives twice. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => resolve());
  });
}
