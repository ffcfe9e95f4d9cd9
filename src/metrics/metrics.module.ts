import { Module } from '@nestjs/common';
import { GaugesModule } from '../common/gauges';
import { SettingsModule } from '../config/settings.module';
import { MetricsController } from './metrics.controller';
import { MetricsService } from './metrics.service';
import { MetricsSettings } from './metrics.settings';
import { RequestTally } from './request-tally';

@Module({
  imports: [SettingsModule.forFeature(MetricsSettings), GaugesModule],
  controllers: [MetricsController],
  providers: [MetricsService, RequestTally],
})
export class MetricsModule {}
