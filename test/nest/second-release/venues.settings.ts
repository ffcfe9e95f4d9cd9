import { integer } from '../../../src/config/setting-parsers';
import { Setting } from '../../../src/config/setting.decorator';

export class VenuesSettings {
  @Setting(integer(1, 10_000), { default: '40' })
  readonly VENUE_SEATS: number;
}
