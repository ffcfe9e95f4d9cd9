import type { Plural, Section, Sentences } from './catalogue';

export const DEFAULT_LOCALE = 'en-GB';
export const PLACEHOLDER = /\{([^{}]*)\}/g;

type Values = Record<string, string | number>;

type PlaceholdersOf<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | PlaceholdersOf<Rest>
  : never;

type Say<Sentence> = Sentence extends Plural
  ? (values: Record<PlaceholdersOf<Sentence[keyof Plural]>, string | number> & { count: number }) => string
  : [PlaceholdersOf<Sentence>] extends [never]
    ? () => string
    : (values: Record<PlaceholdersOf<Sentence>, string | number>) => string;

/** One function for each sentence of a section. The compiler checks that it is given every placeholder. */
export type Words<Of extends Section> = { [Key in keyof Of['sentences']]: Say<Of['sentences'][Key]> };

/** Formats the catalogue's sentences and dates, in the group's own wording and language. */
export class Wording {
  private readonly sections = new Map<Section, unknown>();
  private readonly dateFormats = new Map<string, Intl.DateTimeFormat>();
  // These are made on first use, because they load the locale's data.
  private numberFormat?: Intl.NumberFormat;
  private pluralRules?: Intl.PluralRules;

  constructor(
    readonly locale = DEFAULT_LOCALE,
    private readonly replacements: ReadonlyMap<string, string> = new Map(),
  ) {}

  /** The functions return plain text, which a page must still escape. Numbers are formatted for the locale. */
  of<Of extends Section>(section: Of): Words<Of> {
    if (!this.sections.has(section)) {
      const words = Object.entries(section.sentences).map(([key, sentence]) => [
        key,
        (values: Values = {}) => this.say(`${section.name}.${key}`, sentence, values),
      ]);
      this.sections.set(section, Object.fromEntries(words));
    }
    return this.sections.get(section) as Words<Of>;
  }

  /** Formats an instant for the locale. The zone is UTC unless the options name another. */
  date(instant: number | Date, options: Intl.DateTimeFormatOptions): string {
    const key = JSON.stringify(options);
    const format =
      this.dateFormats.get(key) ?? new Intl.DateTimeFormat(this.locale, { timeZone: 'UTC', ...options });
    this.dateFormats.set(key, format);
    return format.format(instant);
  }

  /** The texts in effect, by their names. A plural has one text for each form of the locale's language. */
  textsOf({ name: section, sentences }: Section): [name: string, text: string][] {
    return Object.entries(sentences).flatMap(([key, sentence]): [string, string][] => {
      const name = `${section}.${key}`;
      if (typeof sentence === 'string') return [[name, this.replacements.get(name) ?? sentence]];
      const { pluralCategories } = this.plurals.resolvedOptions();
      return pluralCategories.map((form) => [`${name}.${form}`, this.pluralText(name, sentence, form)]);
    });
  }

  private get plurals(): Intl.PluralRules {
    return (this.pluralRules ??= new Intl.PluralRules(this.locale));
  }

  private say(name: string, sentence: Sentences[string], values: Values): string {
    const text =
      typeof sentence === 'string'
        ? (this.replacements.get(name) ?? sentence)
        : this.pluralText(name, sentence, this.plurals.select(Number(values.count)));
    return text.replace(PLACEHOLDER, (_match, placeholder: string) => {
      const value = values[placeholder] ?? '';
      return typeof value === 'string'
        ? value
        : (this.numberFormat ??= new Intl.NumberFormat(this.locale)).format(value);
    });
  }

  private pluralText(name: string, english: Plural, form: Intl.LDMLPluralRule): string {
    const replacement = this.replacements.get(`${name}.${form}`);
    if (form === 'one') return replacement ?? english.one;
    return replacement ?? this.replacements.get(`${name}.other`) ?? english.other;
  }
}
