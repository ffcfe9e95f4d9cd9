import { UserError } from '../../../common/user-error';
import { DAY_MS, type EventDate, formatClock, parseEventDate } from '../../../events/time/event-date';
import { formatInstant } from '../zone-offsets';

export interface Zone {
  /** Set where the zone has an IANA name. */
  name?: string;
  instantOf(clock: number): number;
}

export const UTC: Zone = { instantOf: (clock) => clock };

/** A day or a time. A time with no zone is a floating time. */
export interface Moment {
  clock: number;
  isDay: boolean;
  zone?: Zone;
}

/** `days` are calendar days, which have 23 or 25 hours across a clock change. `ms` is exact. */
export interface Duration {
  days: number;
  ms: number;
}

const MAX_DAYS = 3_700_000;

export function parseMoment(property: string, text: string, zone: () => Zone | undefined): Moment {
  const date = parseBasic(text.trim()) ?? parseEventDate(text.trim());
  if (!date)
    throw new UserError(`${property} ${JSON.stringify(text.slice(0, 40))} is not a date that exists`);
  const { clock, isDay, offsetMs } = date;
  if (offsetMs !== undefined) return { clock: clock - offsetMs, isDay, zone: UTC };
  return { clock, isDay, zone: isDay ? undefined : zone() };
}

/** `20310304T180000Z`. Templates also put a `T` or a `Z` after a day, or a second `Z`, and end a day at 24:00. */
function parseBasic(text: string): EventDate | undefined {
  const match = /^(\d{4})(\d\d)(\d\d)T?(?:(\d\d)(\d\d)(\d\d))?(Z?)Z?$/.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, utc] = match;
  const time = hour ? `T${hour === '24' ? '00' : hour}:${minute}:${second}${utc}` : '';
  const date = parseEventDate(`${year}-${month}-${day}${time}`);
  return date && hour === '24' ? { ...date, clock: date.clock + DAY_MS } : date;
}

export function parseDuration(text: string): Duration {
  const match = /^([+-]?)P(?=.)(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/i.exec(text);
  const [weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] =
    match?.slice(2).map((part) => Number(part ?? 0)) ?? [];
  const duration = { days: weeks * 7 + days, ms: ((hours * 60 + minutes) * 60 + seconds) * 1000 };
  if (!match || duration.days + duration.ms / DAY_MS > MAX_DAYS)
    throw new UserError('DURATION must be like PT1H30M or P2D');
  return match[1] === '-' ? { days: -duration.days, ms: -duration.ms } : duration;
}

export function instantOfMoment({ clock, zone }: Moment): number {
  return zone ? zone.instantOf(clock) : clock;
}

/** In the standard form of the API. A time in a zone gets its offset, so it shows both the clock and the instant. */
export function momentText(moment: Moment, instant = instantOfMoment(moment)): string {
  if (moment.isDay) return formatClock(moment.clock).slice(0, -9);
  if (!moment.zone) return formatClock(instant);
  if (moment.zone === UTC) return `${formatClock(instant)}Z`;
  return formatInstant(instant, moment.clock - instantOfMoment(moment));
}

/** Names a date of a series, whichever zone it was written in. Keys of one series sort by time. */
export function occurrenceKey(moment: Moment): string {
  return momentText({ ...moment, clock: instantOfMoment(moment), zone: moment.zone && UTC });
}

/**
 * Exporters may write EXDATE, RDATE and RECURRENCE-ID as another kind of date than DTSTART, such as a time in place of
 * a day. This converts them to the kind of DTSTART.
 */
export function alignWith(start: Moment, moment: Moment): Moment {
  if (!start.isDay && !moment.isDay) return { ...moment, zone: start.zone && (moment.zone ?? start.zone) };
  // Midnight in a zone east of Greenwich is the previous evening in UTC.
  const isEve =
    start.isDay &&
    moment.zone === UTC &&
    moment.clock % 900_000 === 0 &&
    moment.clock - midnightOf(moment.clock) > DAY_MS / 2;
  return {
    ...start,
    clock: midnightOf(moment.clock) + (isEve ? DAY_MS : 0) + (start.clock - midnightOf(start.clock)),
  };
}

export function midnightOf(clock: number): number {
  return Math.floor(clock / DAY_MS) * DAY_MS;
}
