import { attempt, UserError } from '../../../common/user-error';
import { DAY_MS } from '../../../events/time/event-date';
import { resolveWallClock } from '../../../events/time/time-zone';
import { ianaNameOf, offsetInName } from '../zone-names';
import { type Component, components } from './components';
import { parseMoment, type Zone } from './moments';
import { Rule } from './rule';

interface Change {
  /** From this wall-clock time on, the offset holds. */
  clock: number;
  offset: number;
}

/**
 * The zones of one file. A known zone name wins over the file's own definition, which may be out of date. The file's
 * definition wins over an abbreviation, because several regions may share an abbreviation.
 */
export class Zones {
  private readonly known = new Map<string, Zone | undefined>();
  private definitions?: Map<string | undefined, Component>;

  constructor(private readonly calendar = '') {}

  /** Undefined for a zone that is unknown, whose times then float. */
  get(id: string, warn: (message: string) => void): Zone | undefined {
    if (!this.known.has(id)) this.known.set(id, this.find(id.trim()));
    const zone = this.known.get(id);
    if (!zone)
      warn(
        `ignored the unknown time zone ${JSON.stringify(id.slice(0, 60))}, and kept the time on the clock`,
      );
    return zone;
  }

  private find(id: string): Zone | undefined {
    const name = ianaNameOf(id) ?? ianaNameOf(this.definition(id)?.word('X-LIC-LOCATION') ?? '');
    const named = name ? { name, instantOf: (clock: number) => resolveWallClock(clock, name) } : undefined;
    if (named && !/^(?!UTC)[A-Z]{3,4}$/i.test(id)) return named;
    const observances = this.definition(id)?.children ?? [];
    const defined = definedZone(observances);
    const isSound = observances.length > 0 && !(attempt(() => defined.instantOf(0)) instanceof UserError);
    const offset = offsetInName(id);
    const fixed = offset === undefined ? undefined : { instantOf: (clock: number) => clock - offset };
    return isSound ? defined : (named ?? fixed);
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

/** The offset changes of one STANDARD or DAYLIGHT block: the fixed dates, and the dates of its rule around `year`. */
function changesOf(observance: Component, year: number): Change[] {
  const clockOf = (text = ''): number => parseMoment("the time zone's date", text, () => undefined).clock;
  const start = clockOf(observance.word('DTSTART'));
  const onsets = [start, ...observance.textList('RDATE').map(clockOf)];
  const ruleText = observance.word('RRULE');
  if (ruleText) {
    const rule = new Rule(ruleText, { clock: start, isDay: false });
    if (rule.periodMs < 365 * DAY_MS) throw new UserError('the time zone has a rule that is not yearly');
    const lastYear = Math.min(
      year,
      new Date(rule.roughEnd === Infinity ? 8e15 : rule.roughEnd).getUTCFullYear(),
    );
    onsets.push(...rule.between(Date.UTC(lastYear - 1, 0), Date.UTC(lastYear + 1, 0)));
  }
  const [before, offset] = [offsetOf(observance, 'TZOFFSETFROM'), offsetOf(observance, 'TZOFFSETTO')];
  // A time that the clock change skips takes the offset from before the change.
  return onsets.map((onset) => ({ clock: onset + Math.max(0, offset - before), offset }));
}

function offsetOf(observance: Component | undefined, property: string): number {
  const [, sign, hours, minutes, seconds = 0] =
    /^([+-])([01]\d):?(\d\d)(\d\d)?$/.exec(observance?.word(property) ?? '') ?? [];
  if (!sign) throw new UserError(`the definition of the time zone has no valid ${property}`);
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
