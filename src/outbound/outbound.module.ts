import { Module } from '@nestjs/common';
import { SettingsModule } from '../config/settings.module';
import { OutboundClient } from './outbound.client';
import { OutboundSettings } from './outbound.settings';

@Module({
  imports: [SettingsModule.forFeature(OutboundSettings)],
  providers: [OutboundClient],
  exports: [OutboundClient],
})
export class OutboundModule {}
