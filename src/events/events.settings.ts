import { UserError } from '../common/user-error';
import { integer, matching } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';
import { isTimeZone } from './time/time-zone';

/** The most that any setting, import or edit admits. */
export const LONGEST_DESCRIPTION = 20_000;

function ianaName(text: string): string {
  if (!isTimeZone(text)) throw new UserError('must be an IANA name, such as Europe/Vienna');
  return text;
}

export class EventsSettings {
  @Setting(integer(1, 100), { default: '10' })
  readonly TITLE_MIN_LENGTH: number;

  @Setting(integer(0, LONGEST_DESCRIPTION), { default: '999' })
  readonly DESCRIPTION_MAX_LENGTH: number;

  @Setting(ianaName)
  readonly DEFAULT_TIME_ZONE?: string;

  @Setting(matching(/^\P{Cc}{1,200}$/u, 'one line of up to 200 characters'), { default: 'Coding Events' })
  readonly CALENDAR_NAME: string;
}
