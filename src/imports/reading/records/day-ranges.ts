import { readHumanDate, readHumanTime } from './human-dates';

const SEPARATOR = /→|->|\p{Pd}|(?<=-\d\d)\/(?=\d{4}-)| (?:to|bis|until|through) /giu;
const BARE_DAY = /^\d\d?(?:st|nd|rd|th|\.)?$/i;
const YEAR = /\b\d{4}\b/;

function dayOf(text: string): string | undefined {
  const { dmy, mdy } = readHumanDate(text);
  return mdy ?? dmy;
}

/** Splits `March 5-7, 2031` and its like. Each side takes from the other what it leaves out. */
export function splitDayRange(text: string): { start: string; end: string } | undefined {
  if (dayOf(text)) return undefined;
  for (const { 0: separator, index } of text.matchAll(SEPARATOR)) {
    const [left, right] = [text.slice(0, index).trim(), text.slice(index + separator.length).trim()];
    // Without a four-digit year, the day after a bare hyphen could be mistaken for a year.
    const isWhole = separator !== '-' || text[index - 1] === ' ' || YEAR.test(left);
    if (isWhole && dayOf(left) && (dayOf(right) ?? readHumanTime(right))) return { start: left, end: right };
    const range = completed(left, right);
    if (range && dayOf(range.start) && dayOf(range.end)) return range;
  }
  return undefined;
}

function completed(left: string, right: string): { start: string; end: string } | undefined {
  const year = YEAR.exec(right)?.[0];
  if (!year || YEAR.test(left)) return undefined;
  // 5-7 March 2031, and 5.-7.3.2031
  if (BARE_DAY.test(left))
    return /^\d\d?(?!\d)/.test(right)
      ? { start: right.replace(/^\d+/, String(parseInt(left, 10))), end: right }
      : undefined;
  // March 5-7, 2031
  const end = dayOf(right) ? right : `${left.replace(/\d+/, '')} ${right}`;
  // December 30 - January 2, 2031. This needs a month's name, because the order of a numeric day and month is not known
  // yet.
  const isYearBefore =
    /\p{L}/u.test(left) && (dayOf(`${left} ${year}`) ?? '').slice(0, 7) > (dayOf(end) ?? '').slice(0, 7);
  return { start: `${left} ${Number(year) - Number(isYearBefore)}`, end };
}
