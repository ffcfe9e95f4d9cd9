import { isUtf8 } from 'node:buffer';

export interface Property {
  /** By their names in lower case. */
  parameters: ReadonlyMap<string, string>;
  /** The raw value. ical.js would turn 31 February into March, and would drop a time zone that it does not know. */
  value: string;
}

const NO_PARAMETERS = new Map<string, string>();
const NAME_AND_PARAMETERS = /^(?:[^":]|"[^"]*")*(?=:)/;
/** Outlook may leave the quotes off a zone's name that has a colon in it. The name then ends where the date begins. */
const UP_TO_DATE = /^[^"]*?(?=:\d{8})/;

/** Takes any line that has a colon. A quote that is never closed counts as an ordinary character. */
export function parseProperty(line: string): Property {
  const plain = line.slice(0, Math.max(0, line.indexOf(':')));
  if (!plain.includes(';')) return { parameters: NO_PARAMETERS, value: line.slice(plain.length + 1) };
  const hasBareZone = /^(?:DT|EXDATE|RDATE|RECURRENCE-ID)/i.test(plain) && /;TZID=[^"]/i.test(plain);
  const head = ((hasBareZone ? UP_TO_DATE.exec(line) : null) ?? NAME_AND_PARAMETERS.exec(line))?.[0] ?? plain;
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of head.matchAll(/;([\w-]+)=(?:"([^"]*)"|([^;]*))/g))
    parameters.set(name.toLowerCase(), quoted ?? bare);
  return { parameters, value: line.slice(head.length + 1) };
}

/** RFC 5545 has no escape for a quote or a colon, but some exporters write one. */
export function unescapeText(value: string): string {
  return value.includes('\\')
    ? value.replace(/\\([\\;,n":])/gi, (_all, letter: string) => (/n/i.test(letter) ? '\n' : letter))
    : value;
}

export function textOf({ parameters, value }: Property): string {
  const encoding = parameters.get('encoding')?.toLowerCase();
  if (encoding !== 'base64' && encoding !== 'quoted-printable') return unescapeText(value);
  const bytes = encoding === 'base64' ? Buffer.from(value, 'base64') : fromQuotedPrintable(value);
  return unescapeText(bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1'));
}

function fromQuotedPrintable(value: string): Buffer {
  const decoded = Buffer.from(value)
    .toString('latin1')
    .replaceAll('=\\n', '')
    .replace(/=([\da-f]{2})/gi, (_all, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(decoded, 'latin1');
}
