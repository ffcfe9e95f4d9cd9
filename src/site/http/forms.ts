import { HttpException, type Type } from '@nestjs/common';
import { InvalidFieldsException } from '../../index';

/** What a form holds, by the names of its fields. */
export type Values = Partial<Record<string, string>>;

/** A message for each refused field. The one under `WHOLE_FORM` belongs to no single field. */
export type Problems = Partial<Record<string, string>>;

export const WHOLE_FORM = '';

/** Browsers send line breaks as CRLF, whatever the text had before. */
export const withPlainLineBreaks = (text: string): string => text.replace(/\r\n?/g, '\n');

export function valuesOf(parsed: unknown): Values {
  const entries = Object.entries(parsed ?? {}).map(([name, value]): [string, unknown] => [
    name,
    Array.isArray(value) ? value.at(-1) : value,
  ]);
  return Object.fromEntries(
    entries.flatMap(([name, value]) =>
      typeof value === 'string' ? [[name, withPlainLineBreaks(value)]] : [],
    ),
  );
}

export const TAGS_HINT = 'Separate them with commas. Put a tag that has a comma in "quotes".';

/** Quotes as CSV does, so that `splitTags` gives the same names back. */
export const joinTags = (tags: string[]): string =>
  tags.map((tag) => (/[,"]/.test(tag) ? `"${tag.replaceAll('"', '""')}"` : tag)).join(', ');

export const splitTags = (text = ''): string[] =>
  [...`,${text}`.matchAll(/,(?:\s*"((?:[^"]|"")*)"\s*(?=,|$)|([^,]*))/g)]
    .map(([, quoted, plain = '']) => (quoted?.replaceAll('""', '"') ?? plain).trim())
    .filter(Boolean);

export const asSentence = (text: string): string =>
  text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? '' : '.');

/** Undefined for an error that the person cannot put right in the form. */
export function refusalOf(error: unknown): { status: number; problems: Problems } | undefined {
  if (error instanceof InvalidFieldsException) {
    const problems = error.problems.map(([field, message]): [string, string] => [
      field.charAt(0).toLowerCase() + field.slice(1),
      asSentence(message),
    ]);
    return { status: 400, problems: Object.fromEntries(problems) };
  }
  if (!(error instanceof HttpException)) return undefined;
  const status = error.getStatus();
  if (status >= 500 || status === 401 || status === 404) return undefined;
  return { status, problems: { [WHOLE_FORM]: asSentence(error.message) } };
}

/** For `catch()`: turns one kind of error into undefined, and throws any other again. */
export function undefinedIf(kind: Type<Error>): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof kind)) throw error;
  };
}
