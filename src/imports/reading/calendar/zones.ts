import { UserError } from '../../../common/user-error';
import { resolveWallClock } from '../../../events/time/time-zone';
import { ianaNameOf } from '../zone-names';
import { type Component, components } from './components';
import { parseMoment, type Zone } from './moments';
import { Rule } from './rule';

interface Change {
  /** From this wall-clock time on, the offset holds. */
  clock: number;
  offset: number;
}

/**
 * The zones of one file. A known name wins over the file's own definition, which may be out of date.
 * An abbreviation does not: IANA's EST has no summer time, and a calendar's usually has.
 */
export class Zones {
  private readonly known = new Map<string, Zone>();
  private definitions?: Map<string | undefined, Component>;

  constructor(private readonly calendar: string) {}

  get(id: string): Zone {
    const zone = this.known.get(id) ?? this.find(id.trim());
    this.known.set(id, zone);
    return zone;
  }

  private find(id: string): Zone {
    const name = ianaNameOf(id) ?? ianaNameOf(this.definition(id)?.word('X-LIC-LOCATION') ?? '');
    const isAbbreviation = /^(?!UTC)[A-Z]{3,4}$/i.test(id);
    if (name && !(isAbbreviation && this.definition(id)?.children.length))
      return { name, instantOf: (clock) => resolveWallClock(clock, name) };
    const observances = this.definition(id)?.children ?? [];
    if (observances.length > 0) return definedZone(observances);
    throw new UserError(
      `the time zone ${JSON.stringify(id.slice(0, 60))} is unknown; use an IANA name, such as Europe/Vienna`,
    );
  }

  private definition(id: string): Component | undefined {
    if (!this.definitions) {
      this.definitions = new Map();
      for (const component of components(this.calendar)) {
        if (component.name === 'VTIMEZONE') this.definitions.set(component.text('TZID')?.trim(), component);
      }
    }
    return this.definitions.get(id);
  }
}

function definedZone(observances: Component[]): Zone {
  const changesByYear = new Map<number, Change[]>();
  return {
    instantOf(clock) {
      const year = new Date(clock).getUTCFullYear();
      const changes =
        changesByYear.get(year) ??
        observances.flatMap((one) => changesOf(one, year)).sort((a, b) => a.clock - b.clock);
      changesByYear.set(year, changes);
      return (
        clock -
        (changes.findLast((change) => change.clock <= clock)?.offset ??
          offsetOf(observances[0], 'TZOFFSETFROM'))
      );
    },
  };
}

/** The changes that one STANDARD or DAYLIGHT block makes: its fixed ones, and those of its rule around a year. */
function changesOf(observance: Component, year: number): Change[] {
  const clockOf = (text = ''): number => parseMoment("the time zone's date", text, () => undefined).clock;
  const start = clockOf(observance.word('DTSTART'));
  const onsets = [start, ...observance.textList('RDATE').map(clockOf)];
  const ruleText = observance.word('RRULE');
  if (ruleText) {
    const rule = new Rule(ruleText, { clock: start, isDay: false });
    const lastYear = Math.min(
      year,
      new Date(rule.roughEnd === Infinity ? 8e15 : rule.roughEnd).getUTCFullYear(),
    );
    onsets.push(...rule.between(Date.UTC(lastYear - 1, 0), Date.UTC(lastYear + 1, 0)));
  }
  const [before, offset] = [offsetOf(observance, 'TZOFFSETFROM'), offsetOf(observance, 'TZOFFSETTO')];
  // A time that the change skips still takes the offset before it.
  return onsets.map((onset) => ({ clock: onset + Math.max(0, offset - before), offset }));
}

function offsetOf(observance: Component | undefined, property: string): number {
  const [, sign, hours, minutes, seconds = 0] =
    /^([+-])([01]\d):?(\d\d)(\d\d)?$/.exec(observance?.word(property) ?? '') ?? [];
  if (!sign) throw new UserError(`the definition of the time zone has no valid ${property}`);
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
