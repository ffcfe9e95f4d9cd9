import { UserError } from '../common/user-error';
import { text } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';
import { DEFAULT_LOCALE } from './wording';

/** Also takes the spelling of POSIX, such as `de_AT.UTF-8`. */
function locale(value: string): string {
  if (value === DEFAULT_LOCALE) return value;
  try {
    const [supported] = Intl.DateTimeFormat.supportedLocalesOf(
      value.replace(/\.utf-?8$/i, '').replaceAll('_', '-'),
    );
    if (supported) return supported;
  } catch {
    // A malformed tag gets the same message as an unknown language.
  }
  throw new UserError('must be a language tag such as en-GB, de or pt-BR');
}

export class WordingSettings {
  @Setting(locale, { default: DEFAULT_LOCALE })
  readonly LOCALE: string;

  @Setting(text)
  readonly WORDING_FILE?: string;
}
