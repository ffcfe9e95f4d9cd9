import { present } from '../../common/collections';
import { attempt, UserError } from '../../common/user-error';
import { joinWindowProblem } from '../../events/editing/event-changes';
import type { JoinTimes } from '../../events/time/event-times';
import { endProblem, floats, parseEventDate } from '../../events/time/event-date';
import { customRule } from '../../http/validation/custom-rule';
import { type FieldProblem, InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { daysOfSeries } from '../dates/template';
import { parseRule } from '../rule/parse-rule';
import type { Series } from '../series.entity';

export function IsRepeatRule(): PropertyDecorator {
  return customRule('isRepeatRule', (value) => {
    const rule = attempt(() => parseRule(typeof value === 'string' ? value : ''));
    return rule instanceof UserError ? rule.message : undefined;
  });
}

/** Checks the rules that span several fields. For a PATCH, pass the stored series with the changes applied. */
export function checkTiming(series: JoinTimes & Pick<Series, 'endDate' | 'repeat'>): void {
  const { date, endDate, timeZone } = series;
  const [start, end] = [
    present(parseEventDate(date)),
    endDate === null ? undefined : parseEventDate(endDate),
  ];
  const hasOffset =
    'must be a whole day or a wall-clock time, with no offset or Z; name the zone in timeZone';
  const problems = Object.entries({
    Date: start.offsetMs !== undefined && hasOffset,
    EndDate: end && (end.offsetMs === undefined ? endProblem(start, end, timeZone) : hasOffset),
    TimeZone: floats(start, timeZone) && 'is required for a series with a time of day',
    JoinUntil: joinWindowProblem(series),
    Repeat:
      daysOfSeries(series, [start.day]).length === 0 &&
      `must have date (${date}) as its first date; change one of the two`,
  }).filter((problem): problem is FieldProblem => Boolean(problem[1]));
  if (problems.length > 0) throw new InvalidFieldsException(problems);
}
