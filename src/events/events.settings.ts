import { parseUrl } from '../common/url';
import { UserError } from '../common/user-error';
import { integer, matching } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';
import { isTimeZone } from './time/time-zone';

/** No setting, import or edit allows a longer description. */
export const LONGEST_DESCRIPTION = 20_000;

function ianaName(text: string): string {
  if (!isTimeZone(text)) throw new UserError('must be an IANA name, such as Europe/Vienna');
  return text;
}

function pageUrl(text: string): string {
  const example = text.replaceAll('{id}', '1').replace(/^\/(?![/\\])/, 'https://example.org/');
  if (
    !text.includes('{id}') ||
    /[\s\p{Cc}]/u.test(text) ||
    !/^https?:\/\//i.test(example) ||
    !parseUrl(example)
  )
    throw new UserError('must be an address with {id} in it, such as https://example.org/events/{id}');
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

  @Setting(pageUrl)
  readonly EVENT_PAGE_URL?: string;
}
