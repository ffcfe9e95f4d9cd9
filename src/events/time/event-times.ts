import { present } from '../../common/collections';
import { endOfDayOf, instantOf, lastInstantOf, parseEventDate } from './event-date';

interface Times {
  date: string;
  endDate: string | null;
  timeZone: string | null;
}

type JoinTimes = Omit<Times, 'endDate'> & { joinFrom: string | null; joinUntil: string | null };

/** The value of `joinUntil` that moves with the event. */
export const UNTIL_START = 'start';

export function startOf({ date, timeZone }: Omit<Times, 'endDate'>): number {
  return instantOf(present(parseEventDate(date)), timeZone);
}

/** After its end or, with no end, after the day on which it starts. */
export function isOver({ date, endDate, timeZone }: Times, now = Date.now()): boolean {
  const last = present(parseEventDate(endDate ?? date));
  return now > (endDate === null && !last.isDay ? endOfDayOf : lastInstantOf)(last, timeZone);
}

/** The first and the last instant at which one may join. */
export function joinWindowOf(event: JoinTimes): [opensAt: number, closesAt: number] {
  const { joinFrom, joinUntil, timeZone } = event;
  const opensAt = joinFrom === null ? -Infinity : startOf({ date: joinFrom, timeZone });
  if (joinUntil === null) return [opensAt, Infinity];
  return [
    opensAt,
    joinUntil === UNTIL_START ? startOf(event) : lastInstantOf(present(parseEventDate(joinUntil)), timeZone),
  ];
}
