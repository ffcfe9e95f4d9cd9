/** Turns a setting's text into its value, or throws a `UserError` that says what is expected. */
export type Parser<Value = unknown> = (text: string) => Value;

export interface SettingOptions<Value = unknown> {
  default?: string;
  /** The name in the ASP.NET service. */
  alias?: string;
  /** Passes an empty value to the parser, which can refuse it. By default an empty value counts as not set. */
  keepEmpty?: boolean;
  needs?: string | string[];
  excludes?: string[];
  /** Maps a value of this setting to the defaults that the value gives to other settings. */
  implies?: Record<string, Record<string, string>>;
  /**
   * Masks the value in logs and in `coding-events config`. A function returns the parts of the value that are secret.
   */
  secret?: true | ((value: Value) => (string | undefined)[]);
}

/** Every setting that an imported class has declared. */
export const DECLARED_SETTINGS = new Map<string, SettingOptions & { parse: Parser }>();

/** Declares the setting that has the property's name, which must be in capitals. */
export function Setting<Value>(parse: Parser<Value>, options: SettingOptions<Value> = {}): PropertyDecorator {
  return (_target, name) => {
    if (!/^[A-Z\d]+(_[A-Z\d]+)*$/.test(String(name)))
      throw new Error(`the setting ${String(name)} must be named in capitals, as MAP_API_KEY is`);
    DECLARED_SETTINGS.set(String(name), { ...(options as SettingOptions), parse });
  };
}

/** The parts of a setting that no log or error may hold. */
export function secretPartsOf(name: string, value: unknown): string[] {
  const secret = DECLARED_SETTINGS.get(name)?.secret;
  if (!secret || value === undefined) return [];
  const parts = secret === true ? [value].flat().map(String) : secret(value);
  return parts.filter((part): part is string => Boolean(part));
}
