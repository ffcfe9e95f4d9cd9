import { oneOf } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

export class WebhooksSettings {
  /** `off` is for a restored copy, which would otherwise post what the original has posted. */
  @Setting(oneOf('on', 'off'), { default: 'on' })
  readonly WEBHOOKS: 'on' | 'off';
}
