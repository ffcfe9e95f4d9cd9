import { integer } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

export class SourcesSettings {
  @Setting(integer(1, 525_600), { default: '60' })
  readonly SOURCE_REFRESH_MINUTES: number;
}
