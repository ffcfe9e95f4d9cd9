import { UserError } from '../../../common/user-error';
import { numberedLines } from '../lines';
import { parseProperty, type Property, textOf, unescapeText } from './property';

const MAX_DEPTH = 8;
const PROPERTY_NAME = /^[\w-]+(?=[:;])/;
const TEXT_NAME = /^(?:SUMMARY|DESCRIPTION|LOCATION)$/;
/** Properties that are read, or that are a calendar program's own bookkeeping. */
export const ACCOUNTED_FOR =
  /^(?:UID|SUMMARY|DESCRIPTION|LOCATION|URL|CATEGORIES|DT(?:START|END|STAMP)|DURATION|RRULE|RDATE|EXDATE|RECURRENCE-ID|STATUS|CREATED|LAST-MODIFIED|SEQUENCE|TRANSP|CLASS|PRIORITY|X-.*)$/;

/** A `BEGIN`…`END` block. A property is parsed when it is asked for. */
export class Component {
  readonly children: Component[] = [];
  /** Whether the component has a line that is not a property. */
  hasStrayLine = false;
  private readonly lines = new Map<string, string[]>();
  private latest?: string;

  constructor(
    readonly name: string,
    readonly line: number,
  ) {}

  get propertyNames(): Iterable<string> {
    return this.lines.keys();
  }

  add(text: string): void {
    const name = text.includes(':') ? PROPERTY_NAME.exec(text)?.[0].toUpperCase() : undefined;
    if (!name || this.continuesText(text, name)) return this.addStray(text);
    if (!this.lines.get(name)?.push(text)) this.lines.set(name, [text]);
    this.latest = name;
  }

  has(name: string): boolean {
    return this.lines.has(name);
  }

  all(name: string): Property[] {
    return this.lines.get(name)?.map(parseProperty) ?? [];
  }

  first(name: string): Property | undefined {
    const text = this.lines.get(name)?.[0];
    return text === undefined ? undefined : parseProperty(text);
  }

  /** Trimmed, for values that are not free text. */
  word(name: string): string | undefined {
    return this.first(name)?.value.trim() || undefined;
  }

  text(name: string): string | undefined {
    const property = this.first(name);
    return (property && textOf(property)) || undefined;
  }

  textList(name: string): string[] {
    const items = this.all(name).flatMap(({ value }) => value.match(/(?:\\.?|[^,\\])+/gs) ?? []);
    return items.filter((item) => item.trim()).map((item) => unescapeText(item).trim());
  }

  /** `Agenda: talks` and `https://example.org` only look like properties. */
  private continuesText(text: string, name: string): boolean {
    return (
      !text.startsWith(name) &&
      TEXT_NAME.test(this.latest ?? '') &&
      /^:(?: |\/\/)/.test(text.slice(name.length)) &&
      !ACCOUNTED_FOR.test(name)
    );
  }

  /** Some exporters do not escape the line breaks in a text, so a stray line continues the text before it. */
  private addStray(text: string): void {
    this.hasStrayLine = true;
    const lines = TEXT_NAME.test(this.latest ?? '') && this.lines.get(this.latest ?? '');
    if (lines) lines.push(`${lines.pop()}\\n${text}`);
  }
}

/**
 * Yields the components of a calendar one at a time. ical.js would build them all at once, and lose their line numbers.
 */
export function* components(text: string): Generator<Component> {
  const open: Component[] = [];
  let [isInCalendar, hasEdge] = [false, false];
  for (const [content, line] of unfoldedLines(text)) {
    const edge = /^(?:BEGIN|END):(?=[ \t]*[\w-]+\s*$)/i.exec(content)?.[0];
    if (!edge) {
      if (open.length === 0 && /^VERSION:1\.0/i.test(content))
        throw new UserError('is vCalendar 1.0; export it as iCalendar (.ics)');
      open.at(-1)?.add(content);
      continue;
    }
    hasEdge = true;
    const name = content.slice(edge.length).trim().toUpperCase();
    const isBegin = edge.toUpperCase() === 'BEGIN:';
    if (name === 'VCALENDAR' && open.length === 0) {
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
  if (text && !hasEdge)
    throw new UserError('has lost its line breaks, or is indented; download or export it again');
  if (open.length > 0 || isInCalendar)
    throw new UserError('is cut off before END:VCALENDAR; download or export it again');
}

/** Reads a property that only the calendar itself has. It may stand after the events, so the whole text is searched. */
export function calendarProperty(text: string, name: string): string | undefined {
  const start = text.search(new RegExp(`^${name}[:;]`, 'im'));
  const [first] = start < 0 ? [] : unfoldedLines(text.slice(start));
  return first && textOf(parseProperty(first[0])).trim();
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
