/** How a job's settings hold one option. */
export type StoredValue = string | string[] | boolean;

/** A kind of value: a program or a flag gives an `In`, and the code uses an `Out`. */
export interface Value<In, Out> {
  /** Completes the error "--flag must be ...". */
  readonly expected: string;
  /** Null for what is not as expected. */
  read(given: unknown): Out | null;
  /** The one spelling that a job stores, which `read` takes back. Without it, the value as a string. */
  write?(value: Out): StoredValue;
  /** Whether its flag may be given several times. */
  readonly repeats?: boolean;
  /** Never set: it only carries `In` to the public types. */
  readonly given?: In;
}

export interface Declaration<In> {
  /** Its line in `--help`, which may be empty. An option without one has no flag: only programs give it. */
  readonly help?: string;
  /** What follows the flag, such as `<n>`. A switch has none. */
  readonly argument?: string;
  /** Only where the flag is not the option's name with dashes. */
  readonly flag?: string;
  /** As a user would give it. The help shows it, and `withDefaults` fills it in. */
  readonly default?: In;
  /** Words for the help's "(default: ...)": after the default, or alone where no fixed value is the default. */
  readonly defaultNote?: string;
  /** Leaves an obvious default out of the help. */
  readonly hidesDefault?: true;
  /** Has the command line's parser fill in the default, which it shows in quotes. */
  readonly preset?: true;
  readonly required?: true;
  /** A job keeps it, so that all of its processes agree on it: `later` if the first edition did not know it. */
  readonly stored?: true | "later";
}

export interface Option<In, Out> extends Value<In, Out>, Declaration<In> {}

export interface WithDefault<In, Out> extends Option<In, Out> {
  readonly default: In;
}

export interface Mandatory<In, Out> extends Option<In, Out> {
  readonly required: true;
}

/** Options by name, in the order in which they are checked. */
export type Shape = Record<string, Option<unknown, unknown>>;

/** Declares an option. Given another option as its value, it makes a variant of that one. */
export function option<In, Out>(
  value: Value<In, Out>,
  declaration: Declaration<NoInfer<In>> & { readonly default: NoInfer<In> },
): WithDefault<In, Out>;
export function option<In, Out>(
  value: Value<In, Out>,
  declaration: Declaration<NoInfer<In>> & { readonly required: true },
): Mandatory<In, Out>;
export function option<In, Out>(
  value: Value<In, Out>,
  declaration: Declaration<NoInfer<In>>,
): Option<In, Out>;
export function option<In, Out>(value: Value<In, Out>, declaration: Declaration<In>): Option<In, Out> {
  return { ...value, ...declaration };
}

type InOf<O> = O extends Value<infer In, unknown> ? In : never;
type OutOf<O> = O extends Value<unknown, infer Out> ? Out : never;

/** The options as a program gives them. Each keeps the doc comment of its entry. */
export type Given<S> = { [Name in keyof S]?: InOf<S[Name]> } & {
  [Name in keyof S as S[Name] extends { required: true } ? Name : never]: InOf<S[Name]>;
};

/** The options once checked: each is absent, or in the form that the code uses. */
export type Checked<S> = { readonly [Name in keyof S]?: OutOf<S[Name]> };

/** The options that have a default, in the form that the code uses. */
export type Defaults<S> = {
  readonly [Name in keyof S as S[Name] extends { default: unknown } ? Name : never]: OutOf<S[Name]>;
};

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
