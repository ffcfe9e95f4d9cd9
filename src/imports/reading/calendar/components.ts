import ICAL from 'ical.js';
import { UserError } from '../../../common/user-error';
import { MAX_RECORD_LENGTH, numberedLines } from '../lines';

export interface Property {
  parameters: Record<string, string | string[] | undefined>;
  /** As it stands in the file. ical.js would turn 31 February into March, and float a zone that it lacks. */
  value: string;
}

// A design that knows no property and no type leaves every value raw.
const RAW = { value: {}, property: {}, param: {}, propertyGroups: false };
const TEXT = ICAL.design.icalendar.value as { text: { fromICAL(value: string): string } };
const MAX_DEPTH = 8;

/** A `BEGIN`…`END` block. A property is parsed when it is asked for. */
export class Component {
  readonly children: Component[] = [];
  /** The first line in it that is no property. */
  strayLine?: number;
  private readonly lines = new Map<string, string[]>();

  constructor(
    readonly name: string,
    readonly line: number,
  ) {}

  get propertyNames(): Iterable<string> {
    return this.lines.keys();
  }

  add(text: string, line: number): void {
    const name = /^[\w-]+(?=:|;.*:)/s.exec(text)?.[0].toUpperCase();
    if (!name) this.strayLine ??= line;
    else if (!this.lines.get(name)?.push(text)) this.lines.set(name, [text]);
  }

  has(name: string): boolean {
    return this.lines.has(name);
  }

  all(name: string): Property[] {
    return (this.lines.get(name) ?? []).map((text) => {
      if (text.length > MAX_RECORD_LENGTH) throw new UserError(`${name} has over a million characters`);
      try {
        const [, parameters, , value] = ICAL.parse.property(text, RAW) as [
          string,
          Property['parameters'],
          string,
          string,
        ];
        return { parameters, value };
      } catch {
        throw new UserError(`${name} has malformed parameters; check its quotes and semicolons`);
      }
    });
  }

  first(name: string): Property | undefined {
    return this.all(name)[0];
  }

  /** Trimmed, for values that are not free text. */
  word(name: string): string | undefined {
    return this.first(name)?.value.trim() || undefined;
  }

  text(name: string): string | undefined {
    const property = this.first(name);
    if (/quoted-printable|base64/i.test(String(property?.parameters.encoding)))
      throw new UserError(`${name} has an ENCODING, as in vCalendar 1.0; export it as iCalendar (.ics)`);
    return unescapeText(property?.value ?? '') || undefined;
  }

  /** Split here, because ical.js takes the comma after an escaped backslash for an escaped one. */
  textList(name: string): string[] {
    const items = this.all(name).flatMap(({ value }) => value.match(/(?:\\.?|[^,\\])+/gs) ?? []);
    return items.map((item) => unescapeText(item).trim()).filter(Boolean);
  }
}

function unescapeText(value: string): string {
  return TEXT.text.fromICAL(value);
}

/** The components of a calendar, one at a time. ical.js would build them all at once, and forget their lines. */
export function* components(text: string): Generator<Component> {
  const open: Component[] = [];
  let isInCalendar = false;
  for (const [content, line] of unfoldedLines(text)) {
    const [, edge, rawName = ''] = /^(BEGIN|END):(.*)$/i.exec(content) ?? [];
    const name = rawName.trim().toUpperCase();
    const isBegin = edge?.toUpperCase() === 'BEGIN';
    if (!edge) {
      if (open.length === 0 && /^VERSION:1\.0/i.test(content))
        throw new UserError('is vCalendar 1.0; export it as iCalendar (.ics)');
      open.at(-1)?.add(content, line);
    } else if (name === 'VCALENDAR' && open.length === 0) {
      isInCalendar = isBegin;
    } else if (isBegin) {
      if (open.length === MAX_DEPTH || open.at(-1)?.name === name) throw unclosed(open);
      const component = new Component(name, line);
      open.at(-1)?.children.push(component);
      open.push(component);
    } else {
      const component = open.at(-1);
      if (!component) throw new UserError(`has an END in line ${line} that nothing began`);
      if (component.name !== name) throw unclosed(open);
      open.pop();
      if (open.length === 0) yield component;
    }
  }
  if (open.length > 0 || isInCalendar)
    throw new UserError('is cut off before END:VCALENDAR; download or export it again');
}

function unclosed(open: Component[]): UserError {
  return new UserError(`has no END for the BEGIN in line ${open.at(-1)?.line}; download or export it again`);
}

function* unfoldedLines(text: string): Generator<[content: string, line: number]> {
  let current: [string, number] | undefined;
  for (const [line, number] of numberedLines(text)) {
    if (current && (line[0] === ' ' || line[0] === '\t')) {
      current[0] += line.slice(1);
    } else {
      if (current) yield current;
      current = [line.trimStart(), number];
    }
  }
  if (current) yield current;
}
