import { matching } from '../config/setting-parsers';
import { Setting } from '../config/setting.decorator';

export class MetricsSettings {
  @Setting(matching(/^[!-~]+$/, 'ASCII without spaces; "coding-events auth init --print" makes one'), {
    secret: true,
  })
  readonly METRICS_TOKEN?: string;
}
