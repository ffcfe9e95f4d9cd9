import { integer } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

export class EventsSettings {
  @Setting(integer(1, 100), { default: '10' })
  readonly TITLE_MIN_LENGTH: number;

  @Setting(integer(0, 20_000), { default: '999' })
  readonly DESCRIPTION_MAX_LENGTH: number;
}
