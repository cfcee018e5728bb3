/** What an application's function may return: a value, or a promise of one. */
export type Awaitable<T> = T | Promise<T>;
