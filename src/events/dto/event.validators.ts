import { applyDecorators } from '@nestjs/common';
import { parseUrl } from '../../common/url';
import { customRule } from '../../http/validation/custom-rule';
import { TransformText } from '../../http/validation/transforms';
import { isReversed, parseBound, withPlusRestored } from '../finding/range-bound';
import { DATE_FORMS, endProblem, type EventDate, parseEventDate } from '../time/event-date';
import { hoursBeforeStart, UNTIL_START } from '../time/event-times';
import { isTimeZone } from '../time/time-zone';

const NOT_A_DATE = `must be ${DATE_FORMS}`;

const asDate = (value: unknown): EventDate | undefined =>
  typeof value === 'string' ? parseEventDate(value) : undefined;

const asZone = (value: unknown): string | undefined =>
  typeof value === 'string' && isTimeZone(value) ? value : undefined;

const InStandardSpelling = (): PropertyDecorator =>
  TransformText((text) => parseEventDate(text)?.text ?? text);

/** Accepts a day or a time in any ISO 8601 spelling, and converts it to the standard form. */
export function IsEventDate(): PropertyDecorator {
  return applyDecorators(
    InStandardSpelling(),
    customRule('isEventDate', (value) => (asDate(value) ? undefined : NOT_A_DATE)),
  );
}

/** The end must be a day if `date` is a day, and a time if `date` is a time. It must not be before `date`. */
export function IsEndOfEvent(): PropertyDecorator {
  const rule = customRule('isEndOfEvent', (value, dto) => {
    const [start, end, { timeZone }] = [asDate(dto.date), asDate(value), dto];
    if (!end) return NOT_A_DATE;
    // A PATCH may omit the start or the zone, which then come from the stored event. The service makes the check then.
    const needsZone =
      (start?.offsetMs === undefined) !== (end.offsetMs === undefined) && start?.isDay === end.isDay;
    const isZoneKnown =
      timeZone === undefined ? !('isPartial' in dto.constructor) : timeZone === null || asZone(timeZone);
    return !start || (needsZone && !isZoneKnown) ? undefined : endProblem(start, end, asZone(timeZone));
  });
  return applyDecorators(InStandardSpelling(), rule);
}

/** One end of the joining window. A series takes only the forms that move with each date. */
export function IsJoiningTime({ orStart = false, relativeOnly = false } = {}): PropertyDecorator {
  const forms = [
    ...(orStart ? [UNTIL_START] : []),
    'days or hours before the start such as -14d or -2h',
    relativeOnly ? 'or null' : DATE_FORMS,
  ];
  const rule = customRule('isJoiningTime', (value) => {
    const isRelative = value === UNTIL_START ? orStart : hoursBeforeStart(value) !== undefined;
    return isRelative || (!relativeOnly && asDate(value)) ? undefined : `must be ${forms.join(', ')}`;
  });
  return applyDecorators(InStandardSpelling(), rule);
}

/** Replaces `@IsTimeZone()`, which on later versions of Node also accepts offsets. */
export function IsIanaZone(): PropertyDecorator {
  return customRule('isIanaZone', (value) =>
    asZone(value) ? undefined : 'must be an IANA name, such as Europe/Vienna',
  );
}

/** Accepts every http or https address that a browser does. `@IsUrl()` refuses some of them. */
export function IsWebAddress(): PropertyDecorator {
  return customRule('isWebAddress', (value) =>
    typeof value === 'string' && /^https?:$/.test(parseUrl(value)?.protocol ?? '')
      ? undefined
      : 'must be an http or https address, such as https://example.com',
  );
}

/** One end of a range in a query. */
export function IsRangeBound({ notAfter }: { notAfter?: string } = {}): PropertyDecorator {
  const rule = customRule('isRangeBound', (value, query) => {
    if (typeof value !== 'string' || !parseBound(value))
      return `must be now, days from today such as -30d, ${DATE_FORMS}`;
    return notAfter && isReversed(value, query[notAfter]) ? `must not be after ${notAfter}` : undefined;
  });
  return applyDecorators(
    TransformText((text) => withPlusRestored(text) || undefined),
    rule,
  );
}
