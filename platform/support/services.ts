/** An application adds its services here, through `declare module "awning"`, to have `services` typed. */
export interface Services {}

/** `app/built-in-services.ts` adds its members. */
export interface BuiltInServices {}

type DeclaredServices = Services & Omit<BuiltInServices, keyof Services>;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- an application that declares none may use any
export type ServiceMap = [keyof Services] extends [never] ? Record<string, any> : DeclaredServices;
